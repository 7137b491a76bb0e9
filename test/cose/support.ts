import { type VerifyOptions, verify } from '../../src/node/library.ts';
import { codes } from '../support/results.ts';
import { type Files, toInputs } from '../support/seals.ts';

export const AT = new Date('2026-06-01T00:00:00Z');

export async function check(files: Files, trust: VerifyOptions['trust'] = [], options: VerifyOptions = {}) {
  const result = await verify(toInputs(files), { trust, at: AT, ...options });
  const reasons = (['fail', 'denied', 'unverified', 'pending', 'missing'] as const).flatMap((status) =>
    codes(result, status),
  );
  const report = result.reports[0]!;
  return {
    ...result,
    report,
    /** The verdict, then the code of each check that stands between it and VERIFIED. */
    outcome: [result.verdict, ...reasons].join(' '),
    omitted: report.notChecked.map(({ code }) => code),
  };
}

export const outcomeOf = async (...args: Parameters<typeof check>) => (await check(...args)).outcome;
export const hex = (text: string) => Uint8Array.from(Buffer.from(text.replaceAll(' ', ''), 'hex'));
export const policyOf = (rules: object) => ({ policy: { path: 'policy.json', data: JSON.stringify(rules) } });
