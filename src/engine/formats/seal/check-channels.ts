// Checks a seal's two channels: the barcode, which holds the signed record, and the ring, which holds the seal's id.
import { toBase64 } from '../../encoding/bytes.ts';
import { quote } from '../../encoding/wording.ts';
import { attempt, orUndefined } from '../../errors.ts';
import { type Outcome, combine } from '../../finding/outcome.ts';
import { fail, missing, pass, unverified } from '../../report/checks.ts';
import type { ChannelState, SealExhibit } from '../../report/exhibit.ts';
import type { Check } from '../../report/result.ts';
import { decodeBarcode } from './barcode.ts';
import { type SealRecord, barcodeDigest } from './record.ts';
import { RETAKE } from './sightings/index.ts';
import type { Sighting } from './sightings/reading.ts';

const MESSAGES = {
  barcode: {
    read: 'was read, and its digest is the one that was signed',
    differs: 'does not give the digest that was signed',
  },
  ring: { read: 'was read, and names this seal', differs: 'belongs to another seal' },
};

const NO_PICTURE = missing(
  'seal.picture',
  'The seal’s picture was not supplied, so its ring and barcode were not checked.',
  {
    text: 'Add seal.svg or seal.png from the bundle, or scan the printed seal.',
    action: 'add-files',
  },
);

/** Compares the ring and the barcode of each picture with the record, if there is a record. */
export function checkChannels(record: SealRecord | undefined, sightings: readonly Sighting[]): Outcome {
  const checks: Check[] = [];
  if (record && barcodeDigest(record) !== record.barcode_digest) {
    checks.push(fail('seal.digest', 'The record’s barcode digest does not follow from its own values.'));
  }
  if (sightings.length === 0) checks.push(NO_PICTURE);
  return combine([{ checks }, ...sightings.map((sighting) => checkSighting(record, sighting))]);
}

function checkSighting(record: SealRecord | undefined, { file, page, reading, exact, problem }: Sighting): Outcome {
  const where = quote(file.path) + (page === undefined ? '' : `, page ${page},`);
  if (problem) return { checks: [fail('seal.picture', `The seal’s picture ${where} is broken: ${problem.message}.`)] };

  const { barcode, ring, modules, cells, crop } = reading;
  const exhibit: SealExhibit = {
    kind: 'seal',
    file: file.path,
    ...(page !== undefined && { page }),
    barcode: barcodeState(barcode, record),
    ring: stateOf(ring, record?.seal_id),
    ...(modules && { modules: toBase64(modules) }),
    ...(cells && { cells: toBase64(cells) }),
    ...(crop && { crop: toBase64(crop) }),
  };

  const checks = (['barcode', 'ring'] as const).flatMap((channel) => {
    const [code, state, subject] = [`seal.${channel}`, exhibit[channel], `The ${channel} in ${where}`] as const;
    if (state === 'unread') {
      return exact
        ? fail(code, `${subject} is missing or unreadable.`)
        : unverified(code, `${subject} could not be read.`, RETAKE);
    }
    // Without a record, there is nothing to compare the channel with.
    if (!record) return [];
    const message = `${subject} ${MESSAGES[channel][state]}.`;
    return state === 'read' ? pass(code, message) : fail(code, message);
  });
  return { checks, exhibits: [exhibit] };
}

/** A barcode whose text is not a valid record counts as `differs`. */
function barcodeState(text: string | undefined, record: SealRecord | undefined): ChannelState {
  if (!text) return 'unread';
  const observed = orUndefined(attempt(() => decodeBarcode(text)))?.record.barcode_digest;
  return observed ? stateOf(observed, record?.barcode_digest) : 'differs';
}

function stateOf(observed: string | undefined, expected: string | undefined): ChannelState {
  if (!observed) return 'unread';
  return expected === undefined || observed === expected ? 'read' : 'differs';
}
