import { type ReactNode, useState } from 'react';
import { type CheckResult, inert, messageOf } from '../../worker/bridge.ts';
import { download } from '../ui/download.ts';

export function ExportButton({ result }: { result: CheckResult }): ReactNode {
  const [problem, setProblem] = useState<string>();
  function save(): void {
    setProblem(undefined);
    result.exportJson().then(
      (json) => download('sealcheck-result.json', json),
      (error: unknown) => setProblem(inert(messageOf(error))),
    );
  }
  return (
    <>
      <button onClick={save}>Export as JSON</button>
      {problem && <span role="alert">Nothing was exported. {problem}</span>}
    </>
  );
}
