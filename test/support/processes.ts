import { execFileSync } from 'node:child_process';

/** Every process on the machine, but for those that have ended and not yet been reaped. */
export function livingProcesses() {
  const rows = execFileSync('ps', ['-eo', 'pid=,ppid=,pgid=,stat='], { encoding: 'utf8' });
  return [...rows.matchAll(/^ *(\d+) +(\d+) +(\d+) +[^Z ]/gm)].map((row) => {
    const [id, parent, group] = row.slice(1).map(Number);
    return { id, parent, group };
  });
}
