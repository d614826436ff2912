import { readdirSync } from 'node:fs';

/**
 * Each file in studies/ is a study, named by the file. Its default export has:
 *
 * - `title`, and `order`, its place on the page.
 * - `cells`, each `{ name, design, draws, batch(index, tally), levels?, skip? }`. `design` is plain data, stored with the counts,
 *   which are refused once it changes. `draws` is the target. `batch` makes a few seconds of draws, seeded by `index`,
 *   hands them to `tally.add(rows)` and returns how many it made. `skip` is the reason why the cell cannot run here.
 * - `render(progress)`, which returns the section's Markdown. `progress[cell.name]` is `{ draws, seconds, tally }`.
 * - Optionally `verdict(progress)`, a finding for the top of the page.
 * - Optionally `figures(progress)`, which returns the texts of files for docs/, by name.
 */
export async function loadStudies() {
  const folder = new URL('studies/', import.meta.url);
  const files = readdirSync(folder).filter((file) => file.endsWith('.js'));
  const load = async (file) => ({
    name: file.slice(0, -'.js'.length),
    ...(await import(new URL(file, folder))).default,
  });
  return (await Promise.all(files.map(load))).sort((first, second) => first.order - second.order);
}
