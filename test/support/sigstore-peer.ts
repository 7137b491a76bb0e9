// @sigstore/verify, as a second opinion on bundles and as the benchmark's peer.
import { bundleFromJSON } from '@sigstore/bundle';
import { TrustedRoot } from '@sigstore/protobuf-specs';
import { Verifier, toSignedEntity, toTrustMaterial } from '@sigstore/verify';

/** Gives a function that throws unless a bundle is sound under the root. */
export function peerUnder(root: string) {
  const verifier = new Verifier(toTrustMaterial(TrustedRoot.fromJSON(JSON.parse(root))));
  return (bundle: string, artifact: Uint8Array | string) =>
    verifier.verify(toSignedEntity(bundleFromJSON(JSON.parse(bundle)), Buffer.from(artifact)));
}
