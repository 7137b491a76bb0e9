import type { ReactNode } from 'react';
import type { ProofExhibit } from '../../../engine/index.ts';
import type { Tone } from '../../ui/Mark.tsx';
import { Fields } from './Fields.tsx';

const STATES: Record<ProofExhibit['status'], { tone: Tone; root: string }> = {
  pass: { tone: 'good', root: 'Signed root' },
  fail: { tone: 'bad', root: 'Root, not as signed' },
  unknown: { tone: 'unsure', root: 'Root, not confirmed' },
};
const STEP = { across: 14, up: 26 };
const MARGIN = { across: 130, up: 22 };

/** The path from a leaf up to the root. At each step the neighbouring hash joins from its own side. */
export function ProofDrawing({ proof }: { proof: ProofExhibit }): ReactNode {
  const { title, status, leaf, path, root, fields } = proof;
  // A parent lies between its two children, so the path leans towards each neighbour.
  const xs = [0];
  for (const { side } of path) xs.push((xs.at(-1) ?? 0) + (side === 'left' ? -STEP.across : STEP.across));
  const points = xs.map((x, level) => ({ x, y: -level * STEP.up }));
  const top = { x: xs.at(-1) ?? 0, y: -path.length * STEP.up };
  const left = Math.min(...xs) - MARGIN.across;
  const width = Math.max(...xs) + MARGIN.across - left;
  const height = 2 * MARGIN.up + 8 - top.y;
  const short = (hash: string): string => hash.slice(0, 8);

  return (
    <section>
      <h3 className="label">{title}</h3>
      <div className="proof" data-proof={status}>
        <svg
          className={STATES[status].tone}
          viewBox={`${left} ${top.y - MARGIN.up - 2} ${width} ${height}`}
          width={width}
          role="img"
          aria-label={`A path of ${path.length} steps from this entry up to the log’s root. ${STATES[status].root}.`}
        >
          {path.map(({ side, hash }, level) => {
            const [child, parent] = [xs[level] ?? 0, xs[level + 1] ?? 0];
            const [x, y] = [2 * parent - child, -level * STEP.up];
            return (
              <g key={level} className="neighbour">
                <line x1={parent} y1={y - STEP.up} x2={x} y2={y} />
                <circle cx={x} cy={y} r="3.5" />
                <text x={x + (side === 'left' ? -9 : 9)} y={y + 4} textAnchor={side === 'left' ? 'end' : 'start'}>
                  {short(hash)}
                </text>
              </g>
            );
          })}
          <polyline points={points.map(({ x, y }) => `${x},${y}`).join(' ')} />
          {points.map(({ x, y }) => (
            <circle key={y} cx={x} cy={y} r={y === 0 || y === top.y ? 5.5 : 3.5} />
          ))}
          <text x={top.x} y={top.y - 11} textAnchor="middle">
            {STATES[status].root} {short(root)}
          </text>
          <text y="21" textAnchor="middle">
            This entry {short(leaf)}
          </text>
        </svg>
        <Fields fields={fields} />
      </div>
    </section>
  );
}
