/** Strings become text nodes and are never parsed, so a user's names cannot turn into markup. */
export type Child = Node | string | false | undefined;

export type Attributes = Readonly<Record<string, string | number>>;

function fill<Target extends Element>(element: Target, attributes: Attributes, children: readonly Child[]): Target {
  for (const [name, value] of Object.entries(attributes)) {
    element.setAttribute(name, typeof value === 'number' ? String(Number(value.toFixed(2))) : value);
  }
  for (const child of children) if (child) element.append(child);
  return element;
}

export function html<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  return fill(document.createElement(tag), attributes, children);
}

export function svg<Tag extends keyof SVGElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...children: Child[]
): SVGElementTagNameMap[Tag] {
  // XML has no way to write a control character, and one would spoil a saved plot.
  const printable = children.map((child) => (typeof child === 'string' ? child.replace(/\p{Cc}/gu, ' ') : child));
  return fill(document.createElementNS('http://www.w3.org/2000/svg', tag), attributes, printable);
}

export function button(label: Child, onClick: () => void, attributes: Attributes = {}): HTMLButtonElement {
  const element = html('button', { type: 'button', ...attributes }, label);
  element.addEventListener('click', onClick);
  return element;
}

export function card(heading: string, tools: readonly Child[], ...body: Child[]): HTMLElement {
  const header = html('header', {}, html('h2', {}, heading), html('div', { class: 'tools' }, ...tools));
  return html('section', { class: 'card', 'aria-label': heading }, header, ...body);
}

export function note(text: string): HTMLElement {
  return html('p', { class: 'note' }, text);
}

export function factList(facts: readonly (readonly [string, Child])[], className: string): HTMLElement {
  const entries = facts.map(([name, value]) => html('div', {}, html('dt', {}, name), html('dd', {}, value)));
  return html('dl', { class: className }, ...entries);
}
