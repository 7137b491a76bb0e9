import { describe, expect, test } from 'vitest';
import { PNG, sealPng, sealTrailer, textChunk, withChunks } from '../support/receiz-carriers.ts';
import { XMP, jpeg, sealJpeg } from '../support/receiz-jpeg.ts';
import { CLAIM_ID, COORDINATES, type Members, base64Url, hashOf } from '../support/receiz.ts';
import { sha256 } from '../support/seals.ts';
import { check, root } from './check.ts';

const CONTENT = 'Order 42';
const checkWith = (signed: Members) => check(sealTrailer(root, CONTENT, { signed }));

async function expectConsistent(report: ReturnType<typeof check>, code: string) {
  const { verdict, checks, omissions } = await report;
  expect(verdict).toBe('VERIFIED');
  expect(checks).toContainEqual(expect.objectContaining({ code, status: 'pass' }));
  expect(omissions).toContain(code);
}

describe('ownership', () => {
  const artifactId = sha256(CONTENT);
  const namespace = `receiz.native-proof:${artifactId}`;
  const genesis = {
    schema: 'receiz.native_ownership_genesis.v1',
    index: 0,
    ownerReceizId: 'first',
    headReference: 'head-0',
    historyDigestSha256: hashOf({
      schema: 'receiz.ownership.genesis.v1',
      artifactId,
      namespace,
      ownerReceizId: 'first',
    }),
  };
  const step = {
    sourceArtifactSha256: sha256('a'),
    priorHeadReference: 'head-0',
    fromOwnerReceizId: 'first',
    toOwnerReceizId: 'second',
  };
  const digest = hashOf({
    schema: 'receiz.ownership.append.v1',
    priorHistoryDigestSha256: genesis.historyDigestSha256,
    ...step,
  });
  const transfer = {
    schema: 'receiz.native_ownership_transfer.v1',
    index: 1,
    headReference: CLAIM_ID,
    historyDigestSha256: digest,
    ...step,
  };
  const predecessor = { ...genesis, appendCount: 0, artifactSha256: step.sourceArtifactSha256 };
  const common = { artifactId, namespace, genesisOwnerReceizId: 'first', headReference: CLAIM_ID };
  const first = { ...common, ownerReceizId: 'first', appendCount: 0, historyDigestSha256: genesis.historyDigestSha256 };
  const second = {
    ...common,
    ownerReceizId: 'second',
    appendCount: 1,
    historyDigestSha256: digest,
    predecessor,
    history: [genesis, transfer],
  };
  const checkChain = (chain: Members) =>
    checkWith({
      nativeRecordSeal: {
        ownerReceizId: chain.ownerReceizId,
        payload: { sha256: artifactId },
        ownershipContinuity: chain,
      },
    });

  test('holds for a first owner', () => expectConsistent(checkChain(first), 'receiz.ownership'));
  test('holds after a transfer', () => expectConsistent(checkChain(second), 'receiz.ownership'));

  test.each([
    ['other content', { ...first, artifactId: sha256('') }],
    ['another head', { ...first, headReference: 'other' }],
    ['a first owner with a predecessor', { ...first, predecessor }],
    ['a new owner without a transfer', { ...first, ownerReceizId: 'second' }],
    ['a wrong digest', { ...second, history: undefined, historyDigestSha256: sha256('') }],
    ['a skipped transfer', { ...second, history: undefined, appendCount: 2 }],
    ['a short history', { ...second, history: [genesis] }],
    ['a transfer from a stranger', { ...second, history: [genesis, { ...transfer, fromOwnerReceizId: 'other' }] }],
    ['a misnumbered transfer', { ...second, history: [genesis, { ...transfer, index: 2 }] }],
  ])('is refused with %s', async (_, chain) => {
    expect((await checkChain(chain)).problems).toEqual(['receiz.ownership']);
  });

  test('of another kind is named as not checked', async () => {
    const { verdict, omissions, checks } = await checkChain({ namespace: 'other' });
    expect([verdict, omissions.includes('receiz.ownership')]).toEqual(['VERIFIED', true]);
    expect(checks.map(({ code }) => code)).not.toContain('receiz.ownership');
  });
});

describe('capture', () => {
  function captureOf(source: string | Uint8Array, changes: Members = {}) {
    const record = {
      ...{ schema: 'receiz.native_capture.v1', source: 'camera', mediaKind: 'photo', mimeType: 'image/jpeg' },
      ...{ sourceSha256: sha256(source), captureSessionCommitment: sha256('session'), coordinates: COORDINATES },
      ...{ capturedAt: '2026-06-15T14:11:00.000Z', kaiUpulse: '1', ownerReceizId: 'first' },
      ...{ width: 4, height: 3, durationMs: null, requestedFacingMode: null },
      ...changes,
    };
    return { ...record, commitmentSha256: hashOf(record) };
  }

  test('holds', () => expectConsistent(checkWith({ nativeCapture: captureOf(CONTENT) }), 'receiz.capture'));

  test.each([
    ['other bytes', { nativeCapture: captureOf('other') }],
    [
      'other bytes, within the record seal',
      { nativeCapture: captureOf(CONTENT), nativeRecordSeal: { nativeCapture: captureOf('') } },
    ],
    ['a wrong commitment', { nativeCapture: { ...captureOf(CONTENT), width: 5 } }],
    ['an extra member', { nativeCapture: captureOf(CONTENT, { lens: 'wide' }) }],
    ['another seal’s code', { nativeCapture: captureOf(CONTENT, { coordinates: { ...COORDINATES, code: 'X' } }) }],
    ['a claim and no record', { nativeCaptureClaim: {} }],
  ])('is refused with %s', async (_, signed) => {
    expect((await checkWith(signed)).problems).toEqual(['receiz.capture']);
  });

  test('covers a JPEG’s bytes before their normal form', async () => {
    const sealed = sealJpeg(root, jpeg(XMP), jpeg(), 6, { nativeCapture: captureOf(jpeg()) });
    expect((await check(sealed)).problems).toEqual(['receiz.capture']);
  });

  test('of a captioned picture covers the source in its chunk', async () => {
    const nativeCaptureSource = {
      schema: 'receiz.native_capture_source.v1',
      carrier: 'png.iTXt',
      sourceBytesSha256: sha256('photo'),
    };
    const signed = { nativeCapture: captureOf('photo'), nativeCaptureSource };
    const captioned = (...sources: string[]) => {
      const chunks = sources.map((source) => textChunk('receiz.native_capture.source.v1', base64Url(source)));
      return check(sealPng(root, withChunks(PNG, ...chunks), { signed }));
    };
    await expectConsistent(captioned('photo'), 'receiz.capture');
    for (const sources of [[], ['other'], ['photo', 'photo']]) {
      expect((await captioned(...sources)).problems).toEqual(['receiz.capture']);
    }
  });
});

describe('authorship', () => {
  function entryAfter(previous: string | null, position: number, changes: Members = {}) {
    const action = {
      ...{ schema: 'receiz.pbi.proof-object-authorship.v1', position, previousAppendHeadSha256: previous },
      ...{ predecessorArtifactSha256: sha256(String(position)), predecessorProofHead: previous ?? sha256('head') },
      ...{ claimHashHex: sha256('claim'), receizId: sha256('id'), pbiReceiptHash: sha256('receipt'), pbiReceipt: {} },
      ...{ slug: 's', code: 'c', pulse: '1', credentialId: 'id', credentialPublicKeyPem: 'key' },
      ...{ signedAt: '2026-06-15T14:11:00.000Z', kaiUpulse: String(9 + position) },
      ...changes,
    };
    const actionHashSha256 = hashOf(action);
    return {
      ...action,
      actionHashSha256,
      appendHeadSha256: hashOf({ actionHashSha256, previousAppendHeadSha256: previous }),
    };
  }
  const first = entryAfter(null, 0);
  const second = (changes?: Members) => entryAfter(first.appendHeadSha256, 1, changes);

  test('holds', () => expectConsistent(checkWith({ pbiAuthorshipHistory: [first, second()] }), 'receiz.authorship'));

  test.each([
    ['no list', {}],
    ['an edited step', [{ ...first, credentialId: 'other' }]],
    ['no beginning', [entryAfter(sha256(''), 0)]],
    ['a step that follows another', [first, entryAfter(sha256(''), 1)]],
    ['a misnumbered step', [first, second({ position: 2 })]],
    ['a pulse that does not rise', [first, second({ kaiUpulse: '9' })]],
    ['a pulse with a leading zero', [first, second({ kaiUpulse: '010' })]],
    ['a changed claim', [first, second({ claimHashHex: sha256('') })]],
    ['a repeated predecessor', [first, second({ predecessorArtifactSha256: first.predecessorArtifactSha256 })]],
    ['a receipt nested too deeply', [entryAfter(null, 0, { pbiReceipt: JSON.parse('['.repeat(70) + ']'.repeat(70)) })]],
  ])('is refused with %s', async (_, pbiAuthorshipHistory) => {
    expect((await checkWith({ pbiAuthorshipHistory })).problems).toEqual(['receiz.authorship']);
  });
});
