// Detects text in a seal's unsigned parts that a browser, shell or viewer would act on. These programs read the whole
// file, including the seal.
import { latin1 } from '../../../encoding/bytes.ts';
import type { JsonObject } from '../../../encoding/json.ts';
import type { EvidenceFile } from '../../../intake/file.ts';
import { payloadOf } from '../gates/payload.ts';

/** A viewer treats a file as a PDF if the header is within this many bytes of the start. */
const PDF_HEADER_BYTES = 1024;

interface Program {
  opens: (file: EvidenceFile) => boolean;
  activePattern: RegExp;
  /** For messages: what `activePattern` matches, and which program acts on it. */
  description: string;
  /** For messages: the type of file that this program takes it for. */
  type: string;
}

const PROGRAMS: Program[] = [
  {
    opens: ({ name, headText }) => /\.(?:[sx]?html?|md)$/i.test(name) || isTextWithMarkup(headText),
    activePattern: /</g,
    description: 'markup that a browser would show',
    type: 'a page',
  },
  {
    opens: ({ name, headText }) => /\.(?:ba|z)?sh$/i.test(name) || headText.startsWith('#!'),
    activePattern: /[$`\n]/g,
    description: 'text that a shell would run',
    type: 'a script',
  },
  {
    opens: ({ head }) => latin1(head.subarray(0, PDF_HEADER_BYTES)).includes('%PDF-'),
    activePattern: /startxref|\s\d*obj/g,
    description: 'parts of a PDF that a viewer would show',
    type: 'a PDF',
  },
  {
    opens: ({ name }) => /\.(?:zip|jar|apk|epub|docx|xlsx|pptx|od[tsp])$/i.test(name),
    // Programs find a ZIP by its end record, wherever that is in the file.
    activePattern: new RegExp(`PK${String.fromCharCode(5, 6)}`, 'g'),
    description: 'an archive that a program would open',
    type: 'an archive or an office document',
  },
];

/**
 * Returns a sentence if `text` holds more active content than was signed, for a program that would open this file. Pass
 * `bundle` if `text` contains its JSON, so that the signed members are not counted.
 */
export function unsignedActiveText(file: EvidenceFile, text: string, bundle: JsonObject = {}): string | undefined {
  const program = PROGRAMS.find(
    ({ opens, activePattern }) =>
      opens(file) && countMatches(activePattern, text) > countMatches(activePattern, JSON.stringify(payloadOf(bundle))),
  );
  return program && `The unsigned parts of the seal hold ${program.description}.`;
}

/** The other file type that a program could mistake a picture for, judging by its name or its first bytes. */
export function otherTypeOf(picture: EvidenceFile): string | undefined {
  return PROGRAMS.find(({ opens }) => opens(picture))?.type;
}

/** Excludes JSON, and binary data, which is bound to contain a `<` somewhere. */
function isTextWithMarkup(text: string): boolean {
  return text.includes('<') && !text.includes('\0') && !/^\{\s*"/.test(text);
}

/** Decodes `\u` escapes first. Otherwise escaping a signed character would lower the count and hide an unsigned one. */
function countMatches(pattern: RegExp, json: string): number {
  const plain = json.replace(/\\u([\da-f]{4})|\\./gi, (escape, hex?: string) =>
    hex ? String.fromCharCode(parseInt(hex, 16)) : escape,
  );
  return plain.match(pattern)?.length ?? 0;
}
