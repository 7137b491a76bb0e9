import { EncodeHintType, QRCodeDecoderErrorCorrectionLevel, QRCodeEncoder } from '@zxing/library';
import { toBase64 } from '../engine/encoding/bytes.ts';
import { inert } from '../engine/encoding/inert.ts';
import { encodeBarcode } from '../engine/formats/seal/barcode.ts';
import {
  BARCODE,
  BORDER,
  GROUND_RADIUS,
  SEAL_NAMESPACE,
  ringPoint,
  unpackBits,
} from '../engine/formats/seal/geometry.ts';
import { type SealRecord, recordBytes } from '../engine/formats/seal/record.ts';
import { encodeRing } from '../engine/formats/seal/ring.ts';
import type { EmbeddedRecord } from '../engine/formats/seal/sightings/reading.ts';
import { drawLabels } from './labels.ts';

/** The seal as an SVG document, 50 mm wide. A standalone seal's metadata carries the parts that come with it. */
export function drawSeal(signed: EmbeddedRecord): string {
  const box = [-GROUND_RADIUS, -GROUND_RADIUS, 2 * GROUND_RADIUS, 2 * GROUND_RADIUS].join(' ');
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="${box}" width="50mm" height="50mm" role="img">`,
    drawTitle(signed.record),
    drawMetadata(signed),
    `<circle r="${GROUND_RADIUS}" fill="#fff"/>`,
    `<circle r="${(BORDER.inner + BORDER.outer) / 2}" fill="none" stroke="#000" stroke-width="${BORDER.outer - BORDER.inner}"/>`,
    drawLabels(signed.record),
    drawRing(signed.record.seal_id),
    drawBarcode(encodeBarcode(signed)),
    '</svg>\n',
  ].join('\n');
}

/** For screen readers and tooltips. XML has no way to write U+FFFE and U+FFFF. */
function drawTitle({ run_id, issued_at }: SealRecord): string {
  const name = inert(run_id)
    .replace(/[\ufffe\uffff]/g, '\ufffd')
    .replace(/[<>&"']/g, (character) => `&#${character.charCodeAt(0)};`);
  return `<title>Seal of run ${name}, ${issued_at}</title>`;
}

function drawMetadata(seal: EmbeddedRecord): string {
  return `<metadata><seal xmlns="${SEAL_NAMESPACE}">${writeCopy(seal)}</seal></metadata>`;
}

function writeCopy({ record, signature, outputList, manifest, ancestors = [] }: EmbeddedRecord): string {
  const parts = Object.entries({ record: recordBytes(record), signature, outputs: outputList, manifest });
  return [
    ...parts.map(([name, bytes]) => (bytes ? `<${name}>${toBase64(bytes)}</${name}>` : '')),
    ...ancestors.map((ancestor) => `<ancestor>${writeCopy(ancestor)}</ancestor>`),
  ].join('');
}

function drawRing(sealId: string): string {
  const corner = (cell: number, along: number, across: number): string => {
    const { x, y } = ringPoint(cell, along, across);
    return `${x.toFixed(2)} ${y.toFixed(2)}`;
  };
  const cells = unpackBits(encodeRing(sealId)).map((dark, cell) =>
    dark ? `M${corner(cell, 0, 0)}L${corner(cell, 0, 1)}L${corner(cell, 1, 1)}L${corner(cell, 1, 0)}Z` : '',
  );
  return `<path id="ring" d="${cells.join('')}"/>`;
}

export function drawBarcode(text: string): string {
  const hints = new Map([[EncodeHintType.QR_VERSION, BARCODE.version]]);
  const rows = QRCodeEncoder.encode(text, QRCodeDecoderErrorCorrectionLevel.M, hints).getMatrix().getArray();
  const half = BARCODE.modules / 2;
  const runs = rows.flatMap((row, y) =>
    Array.from(
      row.join('').matchAll(/1+/g),
      ({ index: x, 0: run }) => `M${x - half} ${y - half}h${run.length}v1h-${run.length}z`,
    ),
  );
  return `<path id="barcode" d="${runs.join('')}"/>`;
}
