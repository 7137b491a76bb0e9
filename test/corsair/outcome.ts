import { type Result, type VerifyOptions, readTrustFile, verify } from '../../src/node/index.ts';
import { WHILE_VALID, newIssuer } from '../support/corsair.ts';
import { type Files, toInputs } from '../support/seals.ts';

export const issuer = newIssuer();

/** Under trust in `issuer`, while its CPOEs are valid. */
export function check(files: Files, options: VerifyOptions = {}) {
  return verify(toInputs(files), { trust: issuer.trust, at: WHILE_VALID, ...options });
}

/** The verdict, then the code of each check that stands against VERIFIED. */
export function objections({ verdict, reports }: Result) {
  const checks = reports.flatMap((report) => report.checks).filter(({ status }) => !['pass', 'note'].includes(status));
  return [verdict, ...checks.map(({ code }) => code.replace('corsair.', ''))].join(' ');
}

export const outcome = async (files: Files, options?: VerifyOptions) => objections(await check(files, options));

export const trusting = (...texts: string[]) => ({ trust: texts.map((data, at) => ({ path: `key-${at}`, data })) });

export const entriesOf = (text: string) => readTrustFile('key', Buffer.from(text));
