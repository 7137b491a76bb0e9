// Redraws a seal from the bits that were read. The dropped picture itself never enters the page.
import type { ReactNode } from 'react';
import type { ChannelState, SealExhibit } from '../../../engine/index.ts';
import { bytesOfBase64 } from '../../browser/download.ts';
import { Mark, type Marking } from '../../ui/Mark.tsx';

const MODULES = 65;
const SECTORS = 128;
const TRACK_RADII = [56, 52];

const STATES: Record<ChannelState, Marking> = {
  read: { icon: 'tick', tone: 'good', word: 'read' },
  differs: { icon: 'cross', tone: 'bad', word: 'does not match' },
  unread: { icon: 'question', tone: 'unsure', word: 'not read' },
};

export function SealDrawing({ seal }: { seal: SealExhibit }): ReactNode {
  const { file, page, barcode, ring, modules = '', cells = '', crop } = seal;
  return (
    <figure className="seal" data-ring={ring} data-barcode={barcode}>
      <svg
        viewBox="-64 -64 128 128"
        role="img"
        aria-label={`The seal: ring ${STATES[ring].word}, barcode ${STATES[barcode].word}`}
      >
        <circle className="seal-border" r="60.25" />
        <g className={`channel ${STATES[ring].tone}`}>
          <circle className="ring-ground" r="54" />
          <path className="ring" d={darkBits(cells).map(ringCell).join('')} />
        </g>
        <g className={`channel ${STATES[barcode].tone}`}>
          <rect className="barcode-ground" x="-34" y="-34" width="68" height="68" rx="1.5" />
          <path className="barcode" d={darkBits(modules).map(barcodeModule).join('')} />
        </g>
      </svg>
      <figcaption>
        <Mark {...STATES[ring]} word={`Ring ${STATES[ring].word}`} />
        <Mark {...STATES[barcode]} word={`Barcode ${STATES[barcode].word}`} />
        <span className="seal-source quiet">
          {crop && <img src={`data:image/png;base64,${crop}`} alt="The seal as it appears in the file" />}
          <span>
            {file.slice(file.lastIndexOf('/') + 1)}
            {page !== undefined && `, page ${page}`}
          </span>
        </span>
      </figcaption>
    </figure>
  );
}

function darkBits(base64: string): number[] {
  return [...bytesOfBase64(base64)].flatMap((byte, index) =>
    [0, 1, 2, 3, 4, 5, 6, 7].filter((bit) => byte & (0x80 >> bit)).map((bit) => index * 8 + bit),
  );
}

function ringCell(cell: number): string {
  const radius = TRACK_RADII[cell % 2] ?? 0;
  const point = (sector: number): string => {
    const angle = (sector / SECTORS) * 2 * Math.PI;
    return `${(radius * Math.sin(angle)).toFixed(2)} ${(-radius * Math.cos(angle)).toFixed(2)}`;
  };
  return `M${point(cell >> 1)}L${point((cell >> 1) + 1)}`;
}

function barcodeModule(index: number): string {
  return `M${(index % MODULES) - MODULES / 2} ${Math.floor(index / MODULES) - MODULES / 2}h1v1h-1z`;
}
