import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import cose from 'cose-js';
import { makeCpoe, newIssuer } from '../support/corsair.ts';
import { keySigner, sign1 } from '../support/cose.ts';
import { peerUnder } from '../support/sigstore-peer.ts';
import { newInstance } from '../support/sigstore.ts';
import { writeFiles } from '../support/write-files.ts';
import { inApp, inBareWorker } from './browser.ts';
import { type Measure, byLibrary, median, print, race, timed } from './measure.ts';
import { PEERS } from './peers.ts';

function thousand(folder: string, key: string, make: (index: number) => string | Uint8Array) {
  const drop = join(folder, 'drop');
  const paths = writeFiles(drop, Object.fromEntries(Array.from({ length: 1000 }, (_, index) => [index, make(index)])));
  return { drop, paths, trust: writeFiles(folder, { key })[0] };
}

export async function statements(folder: string) {
  const signer = keySigner();
  const { drop, paths, trust } = thousand(folder, signer.trust[0].data, (index) => sign1(signer, `{"build":${index}}`));
  const key = { x: Buffer.from(signer.jwk.x!, 'base64url'), y: Buffer.from(signer.jwk.y!, 'base64url') };
  const coseJs = async () => {
    for (const path of paths) await cose.sign.verify(await readFile(path), { key });
  };
  const [library, app, peer] = await race(
    3,
    () => byLibrary(drop, trust),
    () => inApp(drop, trust),
    () => timed(coseJs),
  );
  print('1,000 ES256 statements, by library', library, 'cose-js', peer);
  print('The same in the app', app, 'cose-js in Node', peer);
}

/** Each bundle has a certificate of its own, and each turn new ones, so that no turn gains from an earlier one. */
export async function sigstore(folder: string) {
  const instance = newInstance();
  const peer = peerUnder(instance.rootFile().data);
  const trust = writeFiles(folder, Object.fromEntries(instance.trust.map(({ path, data }) => [path, data])));
  const kinds = {
    attestations: (name: string) => instance.attest({ [name]: name }),
    signatures: (name: string) => instance.sign(name),
  };
  for (const [kind, make] of Object.entries(kinds)) {
    const [ours, theirs]: Measure[][] = [[], []];
    for (let turn = 0; turn < 3; turn++) {
      const [drop, names] = [join(folder, kind + turn), Array.from({ length: 1000 }, (_, index) => `${index}.bin`)];
      for (const name of names) writeFiles(drop, { [name]: name, [`${name}.sigstore`]: JSON.stringify(make(name)) });
      ours.push(await byLibrary(drop, ...trust));
      theirs.push(
        await timed(async () => {
          for (const path of names.map((name) => join(drop, name)))
            peer(await readFile(`${path}.sigstore`, 'utf8'), await readFile(path));
        }),
      );
    }
    print(`1,000 Sigstore ${kind}, by library`, median(ours), '@sigstore/verify', median(theirs));
  }
}

export async function cpoes(folder: string) {
  const issuer = newIssuer();
  const { drop, paths, trust } = thousand(folder, issuer.didJson(), () => makeCpoe(issuer, { issuedAt: new Date() }));
  const files = paths.map((path) => ({ text: () => readFile(path, 'utf8') }));
  const [library, peer, eager] = await race(
    9,
    () => byLibrary(drop, trust),
    () => timed(() => PEERS.jose(files, issuer.jwk)),
    () => timed(() => PEERS.joseAllAtOnce(files, issuer.jwk)),
  );
  print('1,000 CPOEs, by library', library, 'jose', peer);
  print('The same', library, 'jose on all at once', eager);
  const [app, bare, bareEager] = await race(
    3,
    () => inApp(drop, trust),
    () => inBareWorker('jose', paths, issuer.jwk),
    () => inBareWorker('joseAllAtOnce', paths, issuer.jwk),
  );
  print('The same in the app', app, 'jose', bare);
  print('The same', app, 'jose on all at once', bareEager);
}
