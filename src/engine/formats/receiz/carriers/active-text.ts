// A seal has unsigned parts, and a program that opens the file does not stop at the seal.
import { latin1 } from '../../../encoding/bytes.ts';
import type { JsonObject } from '../../../encoding/json.ts';
import type { EvidenceFile } from '../../../intake/file.ts';
import { payloadOf } from '../gates/payload.ts';

/** A viewer takes a file for a PDF if the header stands this near its start. */
const PDF_HEADER_BYTES = 1024;

interface Reader {
  opens: (file: EvidenceFile) => boolean;
  actsOn: RegExp;
  /** What `actsOn` finds, and who acts on it. */
  words: string;
  /** What the file is to this reader. */
  type: string;
}

const READERS: Reader[] = [
  {
    opens: ({ name, headText }) => /\.(?:[sx]?html?|md)$/i.test(name) || isTextWithMarkup(headText),
    actsOn: /</g,
    words: 'markup that a browser would show',
    type: 'a page',
  },
  {
    opens: ({ name, headText }) => /\.(?:ba|z)?sh$/i.test(name) || headText.startsWith('#!'),
    actsOn: /[$`\n]/g,
    words: 'text that a shell would run',
    type: 'a script',
  },
  {
    opens: ({ head }) => latin1(head.subarray(0, PDF_HEADER_BYTES)).includes('%PDF-'),
    actsOn: /startxref|\s\d*obj/g,
    words: 'parts of a PDF that a viewer would show',
    type: 'a PDF',
  },
  {
    opens: ({ name }) => /\.(?:zip|jar|apk|epub|docx|xlsx|pptx|od[tsp])$/i.test(name),
    // A ZIP is found by the record that ends it, wherever that stands.
    actsOn: new RegExp(`PK${String.fromCharCode(5, 6)}`, 'g'),
    words: 'an archive that a program would open',
    type: 'an archive or an office document',
  },
];

/** A sentence on what `text` would make a program do beyond what was signed. Give `bundle` where `text` spells it. */
export function unsignedActiveText(file: EvidenceFile, text: string, bundle: JsonObject = {}): string | undefined {
  const reader = READERS.find(
    ({ opens, actsOn }) =>
      opens(file) && occurrences(actsOn, text) > occurrences(actsOn, JSON.stringify(payloadOf(bundle))),
  );
  return reader && `The unsigned parts of the seal hold ${reader.words}.`;
}

/** What a program would take a picture for, by its name or its start, if not for a picture. */
export function otherTypeOf(picture: EvidenceFile): string | undefined {
  return READERS.find(({ opens }) => opens(picture))?.type;
}

/** Not binary data, which has every byte somewhere, and not JSON. */
function isTextWithMarkup(text: string): boolean {
  return text.includes('<') && !text.includes('\0') && !/^\{\s*"/.test(text);
}

/** Escaped characters count too, so that spelling a signed one as an escape makes no room for an unsigned one. */
function occurrences(pattern: RegExp, json: string): number {
  const plain = json.replace(/\\u([\da-f]{4})|\\./gi, (escape, hex?: string) =>
    hex ? String.fromCharCode(parseInt(hex, 16)) : escape,
  );
  return plain.match(pattern)?.length ?? 0;
}
