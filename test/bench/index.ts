// npm run bench [-- NAME...]
// Prints each figure beside its peer's from the same run. It needs openssl, pdftoppm, ps, zbarimg, zip and 12 GB of
// temporary space.
import { mkdtempSync, rmSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { bundle, deflated, hugeFile, manyFiles } from './bundles.ts';
import { camera, firstSeal, startUp } from './first-verdict.ts';
import { cpoes, sigstore, statements } from './formats.ts';
import { receiz } from './receiz.ts';
import { longReport, plots } from './reports.ts';
import { size } from './size.ts';

const BENCHMARKS: Record<string, (folder: string) => Promise<unknown>> = {
  size,
  bundle,
  'huge-file': hugeFile,
  deflated,
  'many-files': manyFiles,
  statements,
  cpoes,
  sigstore,
  receiz,
  report: longReport,
  plots,
  'start-up': startUp,
  'first-seal': firstSeal,
  camera,
  limits: async (folder) => (await import('./limits.ts')).limits(folder),
  reader: () => import('./reader.ts'),
};

console.log(`${cpus().length} × ${cpus()[0].model}, Node ${process.version}`);
for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(BENCHMARKS)) {
  if (!Object.hasOwn(BENCHMARKS, name)) throw new Error(`The benchmarks are ${Object.keys(BENCHMARKS).join(', ')}.`);
  const folder = mkdtempSync(join(tmpdir(), 'sealcheck-bench-'));
  try {
    console.log(`\n${name}`);
    await BENCHMARKS[name](folder);
  } finally {
    rmSync(folder, { recursive: true });
  }
}
