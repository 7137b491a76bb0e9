import type { EvidenceFile } from '../intake/file.ts';
import type { Check } from '../report/result.ts';
import type { Examination, Finding } from './format.ts';

/** What the formats have made of a drop so far. */
export class Ledger {
  readonly findings: Finding[] = [];
  readonly remarks = new Map<EvidenceFile, Check>();
  readonly #taken = new Set<EvidenceFile>();

  add({ findings, remarks = [] }: Examination): void {
    for (const finding of findings) {
      this.findings.push(finding);
      for (const file of [...finding.files, ...finding.covered]) this.#taken.add(file);
    }
    for (const [file, remark] of remarks) this.remarks.set(file, remark);
  }

  /** Whether a finding names this file, or an archive around it. */
  accountsFor(file: EvidenceFile | undefined): boolean {
    return file !== undefined && (this.#taken.has(file) || this.accountsFor(file.container));
  }
}
