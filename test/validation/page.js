import { writeFileSync } from 'node:fs';
import { count, table } from './markdown.js';
import { loadProgress } from './store.js';

const METHOD = `Size is how often a test rejects a true null, and power how often it rejects a false one. A draw is one set tested against
one simulated trait. Brackets hold 95% intervals: Wilson's, widened where draws that share a trait differ from other draws
by more than chance. [Simulation](simulation.md) describes the models, and how to run such a check on your own genotypes.`;

const USAGE = `\`\`\`sh
npm run validate                           # finish every study, then write this page
npm run validate -- grid --minutes 10      # one study, for ten minutes of CPU time
npm run validate -- grid --cells rare      # the cells whose names match
npm run validate -- --fresh                # discard the counts, and draw everything again
npm run validate -- --page                 # write this page from the stored counts
\`\`\`

Batches are seeded, and their counts are stored in \`test/validation/results/\`, so a stopped run resumes where it was. A
run takes one core; start several on different studies or cells to use more. The text of this page is in
\`test/validation/\`.`;

const listItem = (text) => `- ${text.trim().replaceAll('\n', '\n  ')}`;
const total = (values) => values.reduce((sum, value) => sum + value, 0);

function effortRow({ study, progress }) {
  const cells = Object.values(progress);
  return [
    `\`${study.name}\``,
    count(total(cells.map((cell) => cell.draws))),
    count(total(study.cells.map((cell) => cell.draws))),
    (total(cells.map((cell) => cell.seconds)) / 60).toFixed(1),
  ];
}

/** Writes docs/validation.md and its figures from the stored counts. */
export function writePage(studies) {
  const write = (name, text) => writeFileSync(new URL(`../../docs/${name}`, import.meta.url), text);
  const counted = studies.map((study) => ({
    study,
    progress: Object.fromEntries(study.cells.map((cell) => [cell.name, loadProgress(study, cell)])),
  }));
  for (const { study, progress } of counted) {
    for (const [name, text] of Object.entries(study.figures?.(progress) ?? {})) write(name, text);
  }
  const sections = counted.map(({ study, progress }) => `## ${study.title}\n\n${study.render(progress).trim()}`);
  const effort = table(['Study', 'Draws made', 'Draws planned', 'CPU minutes'], counted.map(effortRow));
  const verdicts = counted.flatMap(({ study, progress }) => (study.verdict ? [listItem(study.verdict(progress))] : []));
  const parts = ['# Validation', verdicts.join('\n'), METHOD, ...sections, '## Running the studies', USAGE, effort];
  write('validation.md', `${parts.join('\n\n')}\n`);
}
