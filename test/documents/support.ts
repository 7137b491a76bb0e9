import { type Result, verify } from '../../src/node/library.ts';
import { type Files, newKey, sealRun, toInputs, withPart } from '../support/seals.ts';

export const key = newKey();
export const genuine = await sealRun(key);
export const other = await sealRun(key, { runId: 'run-2' });
/** The genuine barcode inside another seal's ring. */
export const forged = withPart(genuine.svg, 'ring', other.svg);

export function check(files: Files) {
  return verify(toInputs(files), { trust: key.trust });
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
