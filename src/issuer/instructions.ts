import { inert } from '../engine/encoding/inert.ts';
import type { SealRecord } from '../engine/formats/seal/record.ts';
import { issuerFingerprint } from './sign.ts';

// The script is the same for every bundle: it reads each expected hash from the signed record, and no name from a run
// reaches the shell.
const MANUAL_CHECK_SCRIPT = String.raw`(
  set -e
  export LC_ALL=C

  # The key's fingerprint. Compare it with the one that the issuer gave you.
  openssl pkey -pubin -in seal/public_key.pem -outform DER | tail -c 32 | sha256sum

  # The signature over the record.
  openssl base64 -d -in seal/seal.sig -A |
    openssl pkeyutl -verify -pubin -inkey seal/public_key.pem -rawin -in seal/seal.json -sigfile /dev/stdin

  # The manifest and the two lists of hashes, against the record.
  sealed() { echo "$(sed -E "s/.*\"$1\":\"([0-9a-f]{64})\".*/\1/" seal/seal.json)  $2" | sha256sum -c; }
  sealed run_manifest_sha256 run_manifest.json
  sealed inputs_sha256 inputs/input_hashes.json
  sealed outputs_sha256 seal/output_hashes.json

  # Each file against its list, and that no file was added.
  lines() {
    grep -oE '"([^"\]|\\.)*":"[0-9a-f]{64}"' "$2" |
      sed -E 's|^"(.*)":"(.{64})"$|\2  '"$1"'/\1|; s|\\"|"|g; /\\/s|^|\\|'
  }
  count() {
    find -L "$1" -type f 2>/dev/null |
      grep -Eivc '^inputs/input_hashes\.json$|/__MACOSX/|/(\.DS_Store|\._[^/]*|Thumbs\.db|desktop\.ini)$'
  }
  listed() {
    [ "$(count "$1")" -eq "$(lines "$1" "$2" | wc -l)" ] || { echo "$1: a file was added or is absent"; exit 1; }
    [ "$(count "$1")" -eq 0 ] || lines "$1" "$2" | sha256sum -c --strict
  }
  listed results seal/output_hashes.json
  if [ "$(count inputs)" -eq 0 ]; then echo "No inputs are here to check."; else listed inputs inputs/input_hashes.json; fi

  echo "The signature and the hashes hold."
)`;

/** The bundle's VERIFY.md. The run's name is in an indented block, so that Markdown treats it as plain text. */
export function instructions(record: SealRecord): string {
  return `# How to check this run

    Run   ${inert(record.run_id)}
    Time  ${record.issued_at}
    Seal  ${record.seal_id}
    Key   ${issuerFingerprint(record)}

Anyone can make a key and a seal, and this page is not signed. Get the issuer's public key, or its fingerprint, by a
way that you already trust, such as their website or a call. The copy in this folder gives no trust.

## With Sealcheck

Drop the run's folder on the Sealcheck app, and add the issuer's key. Or, in the run's folder:

    sealcheck verify --trust ISSUER.pub .

## With openssl and sha256sum

In the run's folder, in a POSIX shell, with OpenSSL 3 or later. It stops at the first check that fails.

\`\`\`sh
${MANUAL_CHECK_SCRIPT}
\`\`\`

These lines do not check the seal's pictures or any earlier seal. They fail where only some of the inputs are here, or
a file's name holds a control character or is not in Unicode form NFC. Sealcheck handles those.

## What a seal shows

It shows who sealed the manifest and the files in \`inputs\` and \`results\`, and that they are unchanged. It does not
prove that the conclusion is right, and its time is the issuer's own claim.
`;
}
