import { Command, InvalidArgumentError } from 'commander';
import { count } from './markdown.js';
import { writePage } from './page.js';
import { forgetProgress, loadProgress, saveProgress } from './store.js';
import { loadStudies } from './studies.js';

function positive(text) {
  if (!(Number(text) > 0)) throw new InvalidArgumentError('It must be a positive number.');
  return Number(text);
}

function cpuSeconds() {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1e6;
}

const shareDone = ({ cell, progress }) => progress.draws / cell.draws;

async function runBatch({ study, cell, progress }) {
  const start = cpuSeconds();
  const made = await cell.batch(progress.batches, progress.tally);
  if (!(made > 0)) throw new Error(`A batch of ${study.name}/${cell.name} made no draws.`);
  progress.batches++;
  progress.draws += made;
  progress.seconds += cpuSeconds() - start;
  saveProgress(study, cell, progress);
  const cost = ((1000 * progress.seconds) / progress.draws).toPrecision(3);
  console.error(`${study.name}/${cell.name}: ${count(progress.draws)} of ${count(cell.draws)}, ${cost} ms a draw`);
}

/** Always works on the cell that is furthest behind, so that a short run gives every cell some draws. */
async function runJobs(jobs, { minutes, share }) {
  while (cpuSeconds() < 60 * minutes) {
    const [job] = jobs.filter((job) => shareDone(job) < share).sort((a, b) => shareDone(a) - shareDone(b));
    if (!job) return;
    await runBatch(job);
  }
}

const studies = await loadStudies();
const names = studies.map((study) => study.name);
const command = new Command('npm run validate --')
  .argument('[study...]', `${names.join(', ')} (default: all)`)
  .option('--cells <pattern>', 'only the cells whose names match', (text) => new RegExp(text), /./)
  .option('--minutes <n>', 'stop after this much CPU time', positive, Number.POSITIVE_INFINITY)
  .option('--share <fraction>', "stop at this share of each cell's draws", positive, 1)
  .option('--fresh', "discard these cells' counts first")
  .option('--page', 'only write docs/validation.md')
  .option('--counts-only', 'leave docs/validation.md as it is')
  .parse();
const options = command.opts();
const unknown = command.args.find((name) => !names.includes(name));
if (unknown) command.error(`There is no study "${unknown}". The studies are ${names.join(', ')}.`, { exitCode: 2 });

if (!options.page) {
  const chosen = studies
    .filter((study) => command.args.length === 0 || command.args.includes(study.name))
    .flatMap((study) => study.cells.filter((cell) => options.cells.test(cell.name)).map((cell) => ({ study, cell })));
  if (chosen.length === 0) command.error(`No cell matches ${options.cells}.`, { exitCode: 2 });
  const jobs = [];
  for (const { study, cell } of chosen) {
    if (cell.skip) {
      console.error(`${study.name}/${cell.name} is skipped: ${cell.skip}`);
      continue;
    }
    if (options.fresh) forgetProgress(study, cell);
    jobs.push({ study, cell, progress: loadProgress(study, cell) });
  }
  await runJobs(jobs, options);
}
if (!options.countsOnly) writePage(studies);
