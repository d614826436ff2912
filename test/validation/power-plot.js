const LABEL_WIDTH = 150;
const PANEL_WIDTH = 160;
const PANEL_GAP = 34;
const ROW_HEIGHT = 26;
const TOP = 40;
const TICKS = [0, 0.25, 0.5, 0.75, 1];

const text = (x, y, anchor, content, style = '') =>
  `<text x="${x}" y="${y}" text-anchor="${anchor}"${style}>${content}</text>`;
const line = (x1, y1, x2, y2, colour, width) =>
  `<line x1="${x1}" y1="${y1}" x2="${x2}" y2="${y2}" stroke="${colour}" stroke-width="${width}"/>`;
const rowCentre = (row) => TOP + ROW_HEIGHT * (row + 0.5);

function drawPanel({ title, estimates }, place, methods) {
  const left = LABEL_WIDTH + place * (PANEL_WIDTH + PANEL_GAP);
  const bottom = TOP + ROW_HEIGHT * methods.length;
  const x = (rate) => Number((left + PANEL_WIDTH * rate).toFixed(1));
  const axis = TICKS.flatMap((tick) => [
    line(x(tick), TOP, x(tick), bottom, '#ddd', 1),
    text(x(tick), bottom + 16, 'middle', 100 * tick),
  ]);
  const marks = methods.flatMap(({ colour }, row) => {
    const estimate = estimates[row];
    const y = rowCentre(row);
    if (!estimate) return [text(x(0.5), y + 4, 'middle', 'not run')];
    return [
      line(x(estimate.lower), y, x(estimate.upper), y, colour, 2),
      `<circle cx="${x(estimate.rate)}" cy="${y}" r="4.5" fill="${colour}"/>`,
    ];
  });
  return [text(x(0.5), TOP - 14, 'middle', title, ' font-weight="bold"'), ...axis, ...marks];
}

/** A panel per signal and a row per method. A panel is `{ title, estimates }`, with an estimate for each method. */
export function powerPlot(panels, methods, caption) {
  const width = LABEL_WIDTH + panels.length * (PANEL_WIDTH + PANEL_GAP);
  const height = TOP + ROW_HEIGHT * methods.length + 50;
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${width} ${height}" font-family="sans-serif" font-size="13" fill="#222">`,
    `<title>${caption}</title>`,
    `<rect width="${width}" height="${height}" fill="#fff"/>`,
    ...methods.map(({ label }, row) => text(LABEL_WIDTH - 16, rowCentre(row) + 4, 'end', label)),
    ...panels.flatMap((panel, place) => drawPanel(panel, place, methods)),
    text((LABEL_WIDTH + width - PANEL_GAP) / 2, height - 10, 'middle', caption),
    '</svg>\n',
  ].join('\n');
}
