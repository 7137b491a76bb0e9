import { expect } from 'vitest';
import { type Input, type VerifyOptions, verify } from '../../src/node/library.ts';
import { type Content, newRoot } from '../support/receiz.ts';
import { type Files, toInputs } from '../support/seals.ts';

export const root = newRoot();

/** The only report on a drop, with the codes of its checks that bar a VERIFIED, and of what it did not check. */
export async function reportOn(inputs: Input[], trust: VerifyOptions['trust'] = root.trust) {
  const { reports } = await verify(inputs, { trust });
  expect(reports).toHaveLength(1);
  const report = reports[0]!;
  const problems = report.checks.filter(({ status }) => status !== 'pass' && status !== 'note').map(({ code }) => code);
  return { ...report, problems, omissions: report.notChecked.map(({ code }) => code) };
}

export const check = (data: Content, path = 'file', trust?: VerifyOptions['trust']) =>
  reportOn([{ path, data }], trust);
export const checkAll = (files: Files, trust?: VerifyOptions['trust']) => reportOn(toInputs(files), trust);

/** A file that arrives `step` bytes at a time. */
export function inPieces(content: Content, step: number, path = 'file') {
  const bytes = Buffer.from(content);
  async function* stream(start: number, end: number) {
    for (let at = start; at < end; at += step) yield bytes.subarray(at, Math.min(end, at + step));
  }
  return { path, size: bytes.length, stream };
}

/** Replaces text in binary content, and fails where it is not there. */
export function edit(content: Content, from: string | RegExp, to: string) {
  const text = Buffer.from(content).toString('latin1');
  const edited = text.replace(from, to);
  expect(edited).not.toBe(text);
  return Buffer.from(edited, 'latin1');
}
