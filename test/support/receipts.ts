// Transparency logs for tests and samples. Their proofs come from the naive tree, not from the code under test.
import { randomBytes, sign } from 'node:crypto';
import { readSign1 } from '../../src/engine/cose/message.ts';
import { type Cbor, CborTag } from '../../src/engine/encoding/cbor-value.ts';
import { writeCbor } from '../../src/engine/encoding/cbor-write.ts';
import { type TestCertificate, newCertificate, newKeyPair } from './certificates.ts';
import { type Header, digestOf, keySigner, repacked, secondsOf } from './cose.ts';
import { consistencyPath, fillerEntries, inclusionPath, treeRoot } from './merkle.ts';

export interface ReceiptOptions {
  /** When the log took the statement. */
  time?: string;
  index?: number;
  size?: number;
  /** In place of the statement's SHA-256. */
  entry?: Uint8Array;
  attachRoot?: boolean;
  protected?: Header;
}

/** A log that issues COSE Receipts. With `kid: null` they do not name its key. */
export function newLog(name = 'log.example', { kid = name as string | null, keys = newKeyPair() } = {}) {
  const signer = keySigner({ keys, kid });

  function receipt(tree: number, proofs: Header, root: Uint8Array, options: ReceiptOptions) {
    const claims = new Map<Cbor, Cbor>([
      [1, name],
      ...(options.time ? ([[6, secondsOf(options.time)]] as Header) : []),
    ]);
    const header = writeCbor(new Map([...signer.header, [395, tree], [15, claims], ...(options.protected ?? [])]));
    const signature = signer.sign(writeCbor(['Signature1', header, new Uint8Array(), root]));
    const unprotected = new Map([[396, new Map(proofs)]]);
    return writeCbor(new CborTag(18, [header, unprotected, options.attachRoot ? root : null, signature]));
  }

  const entriesWith = (statement: Uint8Array, { index = 5, size = 11, entry = digestOf(statement) }: ReceiptOptions) =>
    fillerEntries(size).with(index, entry);

  return {
    keys,
    jwk: signer.jwk,
    /** Ready for the `trust` option. */
    trust: [{ path: 'log.jwks', data: JSON.stringify({ keys: [signer.jwk] }) }],

    /** An RFC 9162 inclusion receipt. */
    receiptFor(statement: Uint8Array, options: ReceiptOptions = {}) {
      const entries = entriesWith(statement, options);
      const { index = 5 } = options;
      const proof = writeCbor([entries.length, index, inclusionPath(entries, index)]);
      return receipt(1, [[-1, [proof]]], treeRoot(entries), options);
    },

    /** A consistency receipt for the log that `receiptFor` describes. */
    growthFor(statement: Uint8Array, oldSize: number, size: number) {
      const entries = entriesWith(statement, { size });
      return receipt(1, [[-2, [writeCbor([oldSize, size, consistencyPath(entries, oldSize)])]]], treeRoot(entries), {});
    },

    ccfReceiptFor(statement: Uint8Array, options: ReceiptOptions = {}) {
      const evidence = 'ce:2.14:00';
      const { writeSet, path, preimage } = ccfTree(evidence, digestOf(statement));
      const proof = new Map<Cbor, Cbor>([
        [1, [writeSet, evidence, digestOf(statement)]],
        [2, path],
      ]);
      return receipt(2, [[-1, [writeCbor(proof)]]], digestOf(preimage), options);
    },
  };
}

/** A service like the SCITT emulator, whose node countersigns. */
export function newEmulator(
  service: TestCertificate = newCertificate('service', undefined, { ca: null, keyUsage: null }),
) {
  const node = newCertificate('node', service);
  const parameters = { serviceId: 'emulator', treeAlgorithm: 'CCF', serviceCertificate: service.pem };
  return {
    trust: [{ path: 'service_parameters.json', data: JSON.stringify(parameters) }],
    receiptFor(statement: Uint8Array, time: string) {
      const { protectedBytes, payload, signature } = readSign1(statement);
      const header = writeCbor(
        new Map(Object.entries({ service_id: 'emulator', tree_alg: 'CCF', issued_at: secondsOf(time) })),
      );
      const signed = writeCbor(['CounterSignatureV2', protectedBytes, header, new Uint8Array(), payload, [signature]]);
      const { writeSet, path, preimage } = ccfTree('1', digestOf(signed));
      const own = sign('sha256', preimage, { key: node.keys.privateKey, dsaEncoding: 'ieee-p1363' });
      return writeCbor([header, [own, node.der, path, [writeSet, Buffer.from('1')]]]);
    },
  };
}

/** The transparent statement: a copy that carries these receipts. */
export function withReceipts(statement: Uint8Array, ...receipts: Uint8Array[]) {
  return repacked(statement, { unprotected: [[394, receipts]] });
}

/** A leaf with a neighbour on its left, and then one on its right. `preimage` hashes to the root. */
function ccfTree(evidence: string, claims: Uint8Array) {
  const [writeSet, left, right] = [randomBytes(32), randomBytes(32), randomBytes(32)];
  const leaf = digestOf(Buffer.concat([writeSet, digestOf(evidence), claims]));
  const preimage = Buffer.concat([digestOf(Buffer.concat([left, leaf])), right]);
  return {
    writeSet,
    preimage,
    path: [
      [true, left],
      [false, right],
    ],
  };
}
