// Writes the first screen's samples: `npm run samples`. Their private keys exist only while this runs.
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { zip } from '../support/archives.ts';
import { type Files, newKey, sealRun, withPart } from '../support/seals.ts';

async function sealSamples(): Promise<Files> {
  const key = newKey();
  const issuedAt = new Date('2026-09-14T10:30:00Z');
  const hits = 'compound,inhibition\nC-104,0.91\nC-233,0.47\nC-310,0.12\n';
  const run = await sealRun(key, {
    runId: 'sample-assay-0042',
    issuedAt,
    inputs: { 'plate.csv': 'well,compound,signal\nA1,C-104,0.09\nA2,C-233,0.53\nA3,C-310,0.88\n' },
    outputs: { 'summary.json': '{ "compounds": 3, "hits": 1 }\n', 'tables/hits.csv': hits },
  });
  const other = await sealRun(key, { runId: 'sample-assay-0043', issuedAt });
  return {
    'lab.pem': key.pem,
    'genuine.zip': zip(run.files),
    'altered-output.zip': zip({ ...run.files, 'results/tables/hits.csv': hits.replace('0.47', '0.97') }),
    'swapped-ring.svg': withPart(run.svg, 'ring', other.svg),
  };
}

const folder = new URL('../../public/samples/', import.meta.url);
const files = { ...(await sealSamples()) };
rmSync(folder, { recursive: true, force: true });
mkdirSync(folder);
for (const [name, data] of Object.entries(files)) writeFileSync(new URL(name, folder), data);
