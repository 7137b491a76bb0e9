import { type ReactNode, useState } from 'react';
import type { ExportForm } from '../../worker/api.ts';
import { type CheckResult, inert, messageOf } from '../../worker/bridge.ts';
import { download } from '../browser/download.ts';

export function ExportButton({ result, form }: { result: CheckResult; form: ExportForm }): ReactNode {
  const [problem, setProblem] = useState<string>();
  function save(): void {
    setProblem(undefined);
    result.exportAs(form).then(
      (content) => download(`sealcheck-result.${form}`, content),
      (error: unknown) => setProblem(inert(messageOf(error))),
    );
  }
  return (
    <>
      <button onClick={save}>Export as {form.toUpperCase()}</button>
      {problem && <span role="alert">Nothing was exported. {problem}</span>}
    </>
  );
}
