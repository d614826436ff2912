import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { copyFileSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { gunzipSync, gzipSync } from 'node:zlib';
import { beforeAll, describe, expect, test } from 'vitest';
import { scan } from '../../commands/scan/scan.js';
import { memorySource } from '../../src/formats/memory/memory-source.js';
import { openGenotypes } from '../../src/formats/open-genotypes.js';
import { readHeader } from '../../src/formats/pgen/header.js';
import { RecordTable, surveyTable } from '../../src/formats/pgen/record-table.js';
import { withFile } from '../../src/formats/shared/positioned-file.js';
import { Random } from '../../src/stats/random.js';
import { writeBgen } from '../formats/bgen/write-bgen.js';
import { writePgen } from '../formats/pgen/write-pgen.js';
import {
  collectWarnings,
  expectVariants,
  readSource,
  readVariants,
  refusal,
  withCorruptions,
} from '../formats/variant-files/reading.js';
import { expectedVariants, recordMaker, sampleNames } from '../formats/variant-files/records.js';
import { vcfText } from '../formats/vcf/write-vcf.js';
import { scratchFolder } from '../shared-data.js';

const folder = scratchFolder();
const at = (name) => join(folder, name);
const shell = (command) => execFileSync('sh', ['-c', command], { cwd: folder, encoding: 'utf8', stdio: 'pipe' });
const plink = (flags) => shell(`plink2 --threads 1 --memory 640 --output-chr MT ${flags}`);

const COMMAND = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url));
const SAMPLES = 600;
/** PLINK exports dosages to three decimals. */
const EXPORT_ROUNDING = 6e-4;

function cohort(sampleCount) {
  const make = recordMaker(sampleCount);
  const onChromosome = (chrom) => {
    const base = make({ chrom, frequency: 0.4 });
    return [
      base,
      make({ chrom, like: base }),
      make({ chrom, like: base, flipped: true }),
      make({ chrom, like: base, dosed: 0.5, phased: 1 }),
      ...[0.005, 0.1, 0.5, 0.9, 0.995].map((frequency) => make({ chrom, frequency, missing: 0.005 })),
      make({ chrom, missing: 0.97 }),
      ...[0, 0.5, 1].flatMap((phased) => [0, 0.02, 0.5].map((dosed) => make({ chrom, phased, dosed }))),
      make({ chrom, dosed: 1, missing: 0 }),
      ...[2, 3, 4, 5, 6, 17, 18].flatMap((altCount) =>
        [0, 0.98].map((firstAlt) => make({ chrom, altCount, firstAlt, frequency: 0.6, phased: firstAlt })),
      ),
    ];
  };
  const onX = [0, 0.5].flatMap((dosed) => [0, 1].map((phased) => make({ chrom: 'X', haploid: true, dosed, phased })));
  return [...['1', '2', '3'].flatMap(onChromosome), ...onX, make({ chrom: 'X', haploid: true, altCount: 2 })];
}

/** What plink2 exports from a fileset of biallelic variants. It counts REF. */
function exported(prefix) {
  plink(`--pfile ${prefix} --export Av --out ${prefix}`);
  const [, ...lines] = readFileSync(at(`${prefix}.traw`), 'utf8')
    .trimEnd()
    .split('\n');
  return lines.map((line) => {
    const [chrom, id, , pos, ref, alt, ...counts] = line.split('\t');
    return { chrom, pos: Number(pos), id, ref, alt, values: counts.map((count) => 2 - Number(count)) };
  });
}

const records = cohort(SAMPLES);
let truth;

beforeAll(() => {
  writeFileSync(at('all.vcf'), vcfText(records));
  shell('bcftools norm -m -any all.vcf -o split.vcf && bcftools view all.vcf -Oz -o bcftools.vcf.gz');
  shell('gzip -c all.vcf > gzip.vcf.gz');
  const sexes = sampleNames(SAMPLES).map((id, sample) => `${id}\t${1 + (sample % 2)}\n`);
  writeFileSync(at('sexes.psam'), `#IID\tSEX\n${sexes.join('')}`);
  plink('--vcf split.vcf dosage=DS --psam sexes.psam --make-pgen --out split');
  truth = exported('split');
  // plink2 imports either dosages or multi-allelic records.
  plink('--vcf all.vcf --psam sexes.psam --make-pgen --out multiallelic');
  plink('--vcf split.vcf --psam sexes.psam --make-pgen --out calls');
  plink('--pfile split --make-pgen vzs --out zst');
  plink('--pfile split --make-bpgen --out bim');
  plink('--pfile split --export vcf bgz vcf-dosage=DS --out sparse');
  plink('--pfile split --export vcf vcf-dosage=HDS-force --out forced');
  plink('--pfile split --export bgen-1.2 ref-first --out zlib');
  plink('--pfile split --export bgen-1.3 ref-first --out zstd');
  plink('--pfile split --export bgen-1.1 ref-first --out old');
});

const FILES = [
  'all.vcf',
  'gzip.vcf.gz',
  'bcftools.vcf.gz',
  'sparse.vcf.gz',
  'forced.vcf',
  'split.pgen',
  'zst.pgen',
  'bim.pgen',
  'zlib.bgen',
  'zstd.bgen',
  'old.bgen',
];

describe('one cohort', () => {
  test('is exported by plink2 as it was made', () => expectVariants(truth, expectedVariants(records), EXPORT_ROUNDING));

  test('makes plink2 use every kind of record that it writes', async () => {
    const typesIn = (name) =>
      withFile(at(name), async (file) => {
        const header = await readHeader(file, SAMPLES);
        const table = new RecordTable({ ...header, ...surveyTable(header, file, statSync(at(name)).size) }, file);
        return Array.from({ length: header.recordCount }, (_, record) => table.place(record).type);
      });
    const types = [...(await typesIn('split.pgen')), ...(await typesIn('multiallelic.pgen'))];
    const kinds = (mask) => [...new Set(types.map((type) => type & mask))].sort((a, b) => a - b);
    expect(kinds(7)).toEqual([0, 1, 2, 3, 4, 6, 7]);
    expect(kinds(0x18)).toEqual([0, 8, 16, 24]);
    expect(kinds(0x60)).toEqual([0, 0x20, 0x40, 0x60]);
  });

  test.each(FILES)('as %s gives the genotypes that plink2 exports', async (name) => {
    expect((await openGenotypes(at(name))).samples).toEqual({ iid: sampleNames(SAMPLES) });
    expectVariants(
      await readVariants(at(name)),
      truth,
      name === 'sparse.vcf.gz' ? 2 * EXPORT_ROUNDING : EXPORT_ROUNDING,
    );
  });

  test('as multi-allelic PGEN gives the calls that plink2 exports once bcftools has split them', async () => {
    expectVariants(await readVariants(at('multiallelic.pgen')), exported('calls'));
  });

  test.each([1, 3, 8, 13, 16])('as BGEN of %i bits gives what plink2 reads back', async (bits) => {
    plink(`--pfile split --export bgen-1.2 ref-first bits=${bits} --out bits`);
    plink('--bgen bits.bgen ref-first --sample bits.sample --make-pgen --out back');
    expectVariants(await readVariants(at('bits.bgen')), exported('back'), EXPORT_ROUNDING);
  });

  test('with phased dosages, and as fixed-width calls, gives what plink2 exports', async () => {
    const text = vcfText([recordMaker(SAMPLES)({ missing: 0, phased: 1 })])
      .replace('#CHROM', '##FORMAT=<ID=HDS,Number=2,Type=Float,Description="Halves">\n#CHROM')
      .replace('\tGT\t', '\tGT:HDS\t')
      .replaceAll('0|1', '0|1:0.125,0.75');
    writeFileSync(at('halves.vcf'), text);
    plink('--vcf halves.vcf dosage=HDS --make-pgen --out halves');
    expect(readFileSync(at('halves.pgen'))[20] & 0x80).toBe(0x80);
    expectVariants(await readVariants(at('halves.pgen')), exported('halves'), EXPORT_ROUNDING);
    plink('--pfile split --make-pgen format=2 erase-phase erase-dosage --out fixed');
    expectVariants(await readVariants(at('fixed.pgen')), exported('fixed'));
  });
});

describe('a scan', () => {
  const pheno = at('traits.tsv');
  const options = { pheno, tile: 2, select: 6, threads: 1 };
  const expectSameP = (rows, reference, tolerance) => {
    const tested = reference.filter(({ status }) => status === 'ok');
    expect(tested.length).toBeGreaterThan(5);
    expect(rows.map((row) => [row.set, row.status])).toEqual(reference.map((row) => [row.set, row.status]));
    for (const { set, mlog10p_dc } of tested) {
      expect(Math.abs(rows.find((row) => row.set === set).mlog10p_dc - mlog10p_dc)).toBeLessThan(tolerance);
    }
  };
  let fromMemory;

  beforeAll(async () => {
    const variants = expectedVariants(records);
    const random = new Random('trait');
    const traits = sampleNames(SAMPLES).map(
      (id, s) => `${id}\t${random.normal() + (variants[6].values[s] || 0) / 2}\n`,
    );
    writeFileSync(pheno, `IID\ty\n${traits.join('')}`);
    const columns = ['chrom', 'pos', 'id', 'ref', 'alt'].map((name) => [
      name,
      variants.map((variant) => variant[name]),
    ]);
    const geno = memorySource(
      { byVariant: variants.map(({ values }) => values) },
      { samples: { iid: sampleNames(SAMPLES) }, variants: Object.fromEntries(columns), countsAlleles: true },
    );
    fromMemory = (await scan({ ...options, geno })).rows;
  });

  test.each(FILES)('of %s gives the p-values of the genotypes as they were made', async (name) => {
    // Sixty-fourths are exact in PGEN and in our VCF text; plink2 rounds them in BGEN and in its own VCF.
    const tolerance = /^(sparse|forced)|bgen$/.test(name) ? 2e-3 : 1e-7;
    expectSameP((await scan({ ...options, geno: at(name) })).rows, fromMemory, tolerance);
  });

  test('of multi-allelic PGEN gives the p-values of the split bed', async () => {
    plink('--pfile calls --make-bed --out calls');
    const [pgen, bed] = [at('multiallelic.pgen'), at('calls.bed')];
    expectSameP((await scan({ ...options, geno: pgen })).rows, (await scan({ ...options, geno: bed })).rows, 1e-9);
  });

  test('by the command, on two threads, prints the same from standard input as from each file', () => {
    const flags = '--pheno traits.tsv --tile 2 --select 6 --threads 2 --quiet';
    const command = (geno) => `"${process.execPath}" "${COMMAND}" scan --geno ${geno} ${flags}`;
    const piped = shell(`bcftools view all.vcf | ${command('-')}`);
    expect(piped.trimEnd().split('\n')).toHaveLength(1 + fromMemory.length);
    for (const name of ['bcftools.vcf.gz', 'split.pgen']) expect(shell(command(name))).toBe(piped);
    expect(shell(command('zstd.bgen')).split('\n')).toHaveLength(piped.split('\n').length);
  });
});

test.each([255, 256, 257, 65_535, 65_536])("plink2's lists of samples are read at %i samples", async (sampleCount) => {
  const make = recordMaker(sampleCount);
  const rare = [0.01, 0.99].map((frequency) => make({ frequency, missing: 0.002 }));
  writeFileSync(at('edge.vcf'), vcfText(rare));
  plink('--vcf edge.vcf --make-pgen --out edge');
  expectVariants(await readVariants(at('edge.pgen')), expectedVariants(rare));
});

test("plink2's table is followed past 65,536 variants", async () => {
  plink('--dummy 9 70000 0.05 acgt dosage-freq=0.1 --seed 1 --make-pgen --out long');
  expectVariants(await readVariants(at('long.pgen'), {}, { chunkSize: 5000 }), exported('long'), EXPORT_ROUNDING);
});

test.each([
  [0x03, 0x40],
  [0x04, 0xc0],
  [0x20, 0x60],
])('plink2 reads the PGEN mode %i, which it does not write, as we do', async (mode, dosageType) => {
  const make = recordMaker(90);
  const made = [0.5, 1].map((dosed) => ({ ...make({ dosed }), dosageType }));
  const path = writePgen(at(`mode${mode}`), made, { mode, control: mode < 0x10 ? 0x40 : 0x45 });
  expectVariants(await readVariants(path), exported(`mode${mode}`), EXPORT_ROUNDING);
});

test.each([false, true])('plink2 reads BGEN of 23 bits (phased: %s) as we do', async (isPhased) => {
  const make = recordMaker(90);
  const path = writeBgen(at('wide.bgen'), [make({ dosed: 0.5 }), make({ dosed: 1 })], { bits: 23, isPhased });
  plink('--bgen wide.bgen ref-first --make-pgen --out wide');
  expectVariants(await readVariants(path), exported('wide'), EXPORT_ROUNDING);
});

describe('a VCF from a pipe', () => {
  test.each(['cat all.vcf', 'cat bcftools.vcf.gz'])('%s gives one whole reading', async (command) => {
    shell('rm -f pipe && mkfifo pipe');
    const writer = once(spawn('sh', ['-c', `${command} > pipe`], { cwd: folder }), 'exit');
    const source = await openGenotypes(at('pipe'));
    expectVariants(await readSource(source), expectedVariants(records));
    await expect(readSource(source)).rejects.toThrow(/only once/);
    await writer;
  });

  test.each([
    ['bcftools view -Ou all.vcf', /bcftools view/],
    ['head -c -28 bcftools.vcf.gz', /closing block is missing/],
    ['head -c -3 all.vcf', /cut off/],
    ['true', /empty or cut off/],
  ])('%s is refused', async (command, message) => {
    shell('rm -f pipe && mkfifo pipe');
    const writer = once(spawn('sh', ['-c', `${command} > pipe`], { cwd: folder }), 'exit');
    expect(await refusal(at('pipe'))).toMatch(message);
    await writer;
  });
});

describe.each([
  ['tabix -f -p vcf', 'tbi'],
  ['tabix -f -C -p vcf', 'csi'],
  ['bcftools index -f -m 10', 'csi'],
])('the index of %s', (command, extension) => {
  const name = `${command.replace(/\W/g, '')}.vcf.gz`;
  const on = (...chroms) => expectedVariants(records).filter(({ chrom }) => chroms.includes(chrom));
  const read = (chroms, log) => readVariants(at(name), { log }, { chromosomes: new Set(chroms) });
  beforeAll(() => {
    copyFileSync(at('bcftools.vcf.gz'), at(name));
    shell(`${command} ${name}`);
  });

  test.each([[['1']], [['X', '2']], [['7']]])('serves %j alone', async (chroms) => {
    const { log, warnings } = collectWarnings();
    expectVariants(await read(chroms, log), on(...chroms));
    expect(warnings).toEqual([]);
  });

  test('loses no variant when it is corrupt', async () => {
    const check = async () =>
      expectVariants(
        (await read(['2'])).filter(({ chrom }) => chrom === '2'),
        on('2'),
      );
    // Unpacked first, as gzip's checksum would catch every change before the parser saw it.
    const index = at(`${name}.${extension}`);
    const whole = readFileSync(index);
    writeFileSync(at('index'), gunzipSync(whole));
    const repackAndCheck = () => {
      writeFileSync(index, gzipSync(readFileSync(at('index'))));
      return check();
    };
    await withCorruptions(at('index'), repackAndCheck, 60).finally(() => writeFileSync(index, whole));
  });

  test('is set aside with a warning once the file has grown', async () => {
    shell(`bgzip -c split.vcf > ${name}`);
    const { log, warnings } = collectWarnings();
    expect(await read(['2'], log)).toHaveLength(truth.length);
    expect(warnings).toEqual([expect.stringMatching(/is not used/)]);
  });
});

test.each(['WITHOUT ROWID', ''])('a deep .bgi with long alleles, made by SQLite %s, is read', async (kind) => {
  const make = recordMaker(2);
  const many = Array.from({ length: 3000 }, (_, row) => ({
    ...make({ chrom: ['chr2', 'chr10', 'chr1'][Math.floor(row / 1000)], altCount: 1 + (row % 2) }),
    ref: 'A'.repeat(row % 7 === 0 ? row : 1),
  }));
  const path = writeBgen(at(`deep${kind.length}.bgen`), many);
  const sizes = many
    .map((record) => readFileSync(writeBgen(at('one.bgen'), [record])))
    .map((one) => one.length - 4 - one.readUInt32LE());
  let offset = 4 + readFileSync(path).readUInt32LE();
  const rows = many.map(({ chrom, pos, id, ref, alts }, row) => {
    offset += sizes[row];
    return [chrom, pos, id, alts.length + 1, ref, alts[0], offset - sizes[row], sizes[row]];
  });
  const script = `
import json, sqlite3, sys
db = sqlite3.connect(sys.argv[1])
db.execute('PRAGMA page_size = 512')
db.execute('''CREATE TABLE Variant (chromosome TEXT, position INT, rsid TEXT, number_of_alleles INT, allele1 TEXT,
  allele2 TEXT, file_start_position INT, size_in_bytes INT,
  PRIMARY KEY (chromosome, position, rsid, allele1, allele2, file_start_position)) ${kind}''')
db.executemany('INSERT INTO Variant VALUES (?, ?, ?, ?, ?, ?, ?, ?)', json.load(sys.stdin))
db.commit()`;
  execFileSync('python3', ['-c', script, `${path}.bgi`], { input: JSON.stringify(rows) });
  expect((await openGenotypes(path)).variantCount).toBe(4500);
  const found = await readVariants(path, {}, { chromosomes: new Set(['10']) });
  expectVariants(found, expectedVariants(many.slice(1000, 2000)));
});
