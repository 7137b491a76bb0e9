import type { ReactNode } from 'react';
import type { LineageExhibit, LineageRun } from '../../../engine/index.ts';
import { Mark, type Marking } from '../../ui/Mark.tsx';
import { VERDICTS } from '../verdicts.ts';
import { type Row, layOut } from './lanes.ts';

const ABSENT: Marking = { icon: 'question', tone: 'unsure', word: 'Not supplied' };
/** In pixels. Many lanes are drawn closer together, so that the names keep their room on a phone. */
const SIZE = { lane: 18, allLanes: 96, nodeTop: 12, bend: 32, radius: 6 };

export function LineageDrawing({ lineage: { title, runs } }: { lineage: LineageExhibit }): ReactNode {
  const rows = layOut(runs);
  const lanes = 1 + Math.max(...rows.flatMap(({ lane, leaving }) => [lane, ...leaving]));
  const nameOf = (id: string): string => runs.find(({ sealId }) => sealId === id)?.name ?? `Seal ${id}`;
  return (
    <section>
      <h3 className="label">{title}</h3>
      <ol className="lineage">
        {runs.map((run, index) => {
          const marking = run.verdict ? VERDICTS[run.verdict] : ABSENT;
          const row = rows[index];
          return (
            <li key={run.sealId} className={marking.tone} data-run={run.verdict ?? 'absent'}>
              {row && <Lines row={row} lanes={lanes} />}
              <div>
                <p className="signer-name">
                  <strong>{nameOf(run.sealId)}</strong> <Mark {...marking} />
                </p>
                <p className="hint">
                  {signerOf(run)}
                  {run.parents.length > 0 && ` Builds on ${run.parents.map((id) => `“${nameOf(id)}”`).join(', ')}.`}
                </p>
              </div>
            </li>
          );
        })}
      </ol>
    </section>
  );
}

function signerOf({ signer, fingerprint }: LineageRun): string {
  if (signer) return `Sealed by “${signer}”.`;
  return fingerprint ? `Sealed by an unknown key, ${fingerprint.slice(0, 8)}….` : 'No signer is confirmed.';
}

function Lines({ row: { lane, arriving, leaving, passing }, lanes }: { row: Row; lanes: number }): ReactNode {
  const { nodeTop, bend, radius } = SIZE;
  const step = Math.min(SIZE.lane, SIZE.allLanes / lanes);
  const xOf = (each: number): number => radius + 1 + each * step;
  const curves = [
    ...arriving.map((from) => `M${xOf(from)} 0Q${xOf(from)} ${nodeTop} ${xOf(lane)} ${nodeTop}`),
    ...leaving.map(
      (to) => `M${xOf(lane)} ${nodeTop}C${xOf(lane)} ${bend - 4} ${xOf(to)} ${nodeTop + 6} ${xOf(to)} ${bend}`,
    ),
  ];
  return (
    <svg width={xOf(lanes - 1) + radius + 1} aria-hidden="true">
      {[...passing, ...leaving].map((each) => (
        <line key={each} x1={xOf(each)} x2={xOf(each)} y1={passing.includes(each) ? 0 : bend} y2="100%" />
      ))}
      <path d={curves.join('')} />
      <circle cx={xOf(lane)} cy={nodeTop} r={radius} />
    </svg>
  );
}
