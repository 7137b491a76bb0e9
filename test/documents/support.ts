import { answerJob } from '../../src/engine/formats/seal/sightings/document-worker.ts';
import { documentQueue } from '../../src/engine/document-queue.ts';
import type { Platform } from '../../src/engine/platform.ts';
import { Verifier } from '../../src/engine/verifier.ts';
import { type Result, verify } from '../../src/node/library.ts';
import { nodePlatform } from '../../src/node/platform.ts';
import { codes } from '../support/results.ts';
import { type Files, newKey, sealRun, toInputs, withPart } from '../support/seals.ts';

export const key = newKey();
export const genuine = await sealRun(key);
export const other = await sealRun(key, { runId: 'run-2' });
/** The genuine barcode inside another seal's ring. */
export const forged = withPart(genuine.svg, 'ring', other.svg);

/** To a person, a seal. But its barcode is blotted out between the finder patterns, and its ring is mere dashes. */
export const lookalike = withPart(genuine.svg, 'ring', undefined).replace(
  '</svg>',
  '<rect x="-20" y="-20" width="40" height="40"/><circle r="54" fill="none" stroke="#000" stroke-width="8" stroke-dasharray="3 5 8 3"/></svg>',
);

export function check(files: Files) {
  return verify(toInputs(files), { trust: key.trust });
}

/** Reads documents on this thread, so that a test can replace a part of the platform under them. */
export function checkInPlace(files: Files, parts: Partial<Platform>) {
  const readDocument = documentQueue(async (onReply) => {
    setTimeout(() => onReply({ type: 'started' }));
    return { send: (job) => void answerJob(job, { ...nodePlatform, ...parts }, onReply), end() {} };
  }, 4000);
  return new Verifier({ ...nodePlatform, readDocument }).verify(toInputs(files), { trust: key.trust, at: new Date() });
}

/** Each report's verdict, followed by the pages on which its seal was seen. */
export function outcomes({ reports }: Result) {
  return reports.map(({ verdict, exhibits }) =>
    [verdict, ...exhibits.flatMap((exhibit) => (exhibit.kind === 'seal' && exhibit.page) || [])].join(' '),
  );
}

export function omissions({ reports }: Result) {
  return reports.flatMap(({ notChecked }) => notChecked.map(({ code }) => code));
}

export function withoutMetadata(svg: string) {
  return svg.replace(/<metadata>.*/g, '');
}

/** The codes of what keeps the seals in a file at PARTIAL. */
export async function gapsIn(path: string, data: string | Uint8Array) {
  return [...new Set(codes(await check({ [path]: data }), 'missing'))];
}
