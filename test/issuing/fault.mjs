// Preloaded into the command. FAULT is such as "SIGKILL 2" or "ENOSPC 1": what happens before which rename.
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import process from 'node:process';

const [fault, step] = process.env.FAULT.split(' ');
const { renameSync } = fs;
let renames = 0;

fs.renameSync = (...paths) => {
  if (++renames === Number(step)) {
    if (!fault.startsWith('SIG')) throw Object.assign(new Error(fault), { code: fault });
    process.kill(process.pid, fault);
  }
  renameSync(...paths);
};
syncBuiltinESMExports();
