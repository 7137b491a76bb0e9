// Writes the first screen's samples: `npm run samples`. Their private keys exist only while this runs.
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { tarGz, zip } from '../support/archives.ts';
import { didOf } from '../support/certificates.ts';
import { makeCpoe, newIssuer } from '../support/corsair.ts';
import { certifiedSigner, sign1 } from '../support/cose.ts';
import { newLog, withReceipts } from '../support/receipts.ts';
import { type Files, newKey, sealRun, withPart } from '../support/seals.ts';
import { answerWith, newInstance } from '../support/sigstore.ts';
import { newTsa } from '../support/timestamps.ts';

const key = newKey();

async function sealSamples(): Promise<Files> {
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
    'seal.svg': run.svg,
    'genuine.zip': zip(run.files),
    'altered-output.zip': zip({ ...run.files, 'results/tables/hits.csv': hits.replace('0.47', '0.97') }),
    'swapped-ring.svg': withPart(run.svg, 'ring', other.svg),
  };
}

function signatureSamples(): Files {
  const signer = certifiedSigner('Sample Root', 'Sample Releases');
  const log = newLog('log.example');
  const notes = 'Release 2.4.1\n\nFixes the export of empty tables.\n';
  const issuer = didOf(signer.root, 'subject:CN:Sample%20Releases');
  const claims = { issuer, subject: 'release-2.4.1', issuedAt: '2026-09-14T10:30:00Z' };
  const statement = sign1(signer, '{ "release": "2.4.1", "tests": "passed" }\n', {
    ...claims,
    contentType: 'application/json',
  });
  return {
    'root.pem': signer.root.pem,
    'log.jwks': log.trust[0].data,
    'notes.txt': notes,
    'notes.txt.cose': sign1(signer, notes, { ...claims, form: 'detached', contentType: 'text/plain' }),
    'statement.cose': withReceipts(
      statement,
      log.receiptFor(statement, { time: '2026-09-14T10:30:04Z', index: 21, size: 44 }),
    ),
  };
}

function attestationSamples(): Files {
  const issuer = newIssuer();
  return { 'did.json': issuer.didJson(), 'controls.jwt': makeCpoe(issuer, { days: 365 * 70 }) };
}

function provenanceSamples(): Files {
  const [instance, tsa] = [newInstance(), newTsa({}, 'Sample Timestamps')];
  const time = '2026-09-14T10:30:00Z';
  const tarball = tarGz({ 'package/package.json': '{ "name": "widget", "version": "1.4.0", "private": true }\n' });
  const minutes = 'Minutes of 14 September 2026\n\nThe protocol was approved without changes.\n';
  return {
    ...Object.fromEntries(instance.trust.map(({ path, data }) => [path, data])),
    'widget-1.4.0.tgz': tarball,
    'attestations.json': answerWith(instance.attest({ 'pkg:npm/widget@1.4.0': tarball }, { time })),
    'timestamps.pem': tsa.root.pem,
    'minutes.txt': minutes,
    'minutes.txt.tsr': tsa.responseFor(minutes, time),
  };
}

const folder = new URL('../../public/samples/', import.meta.url);
const files = { ...(await sealSamples()), ...signatureSamples(), ...attestationSamples(), ...provenanceSamples() };
rmSync(folder, { recursive: true, force: true });
mkdirSync(folder);
for (const [name, data] of Object.entries(files)) writeFileSync(new URL(name, folder), data);
// The app knows the sample seal by its key.
writeFileSync(new URL('../../src/app/state/sample-key.json', folder), `{ "fingerprint": "${key.fingerprint}" }\n`);
