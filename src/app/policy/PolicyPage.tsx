import { type ReactNode, type SyntheticEvent, useState } from 'react';
import type { OwnPolicy } from '../../engine/policy/own.ts';
import type { KeptPolicy } from '../../worker/api.ts';
import { inert } from '../../worker/bridge.ts';
import { download } from '../browser/download.ts';
import { setPolicy, settings } from '../state/settings.ts';
import { useStore } from '../state/store.ts';
import { FileButton } from '../ui/FileButton.tsx';
import { Notice } from '../ui/Notice.tsx';
import { textOf } from '../ui/format.ts';
import { PolicyForm } from './PolicyForm.tsx';
import { loadPolicy, policyProblem } from './load.ts';

const DIALECTS: Record<KeptPolicy['dialect'], string> = {
  sealcheck: 'a Sealcheck policy',
  'json-schema': 'a JSON Schema allowlist',
  corsair: 'a Corsair policy',
};

export function PolicyPage(): ReactNode {
  const { policy } = useStore(settings);
  const { message } = useStore(policyProblem);
  const [removed, setRemoved] = useState<KeptPolicy>();
  const save = (text: string): void =>
    loadPolicy(Promise.resolve([{ path: policy?.path ?? 'My policy', data: new Blob([text]) }]));

  function remove(): void {
    setRemoved(policy);
    void setPolicy(undefined);
  }

  return (
    <>
      <h1>Policy</h1>
      <p className="lead">
        Your own rules, on top of the checks. Evidence that is authentic but breaks a rule is DENIED. A policy never
        raises a verdict.
      </p>
      <Notice code={policy ? 'policy-on' : 'policy-off'}>
        <span>
          {policy ? `In force: “${inert(policy.path)}”, ${DIALECTS[policy.dialect]}.` : 'No policy is in force.'}
        </span>
        {policy && <button onClick={() => download('sealcheck-policy.json', policy.data)}>Export</button>}
        {policy && <button onClick={remove}>Remove</button>}
        {!policy && removed && <button onClick={() => void setPolicy(removed)}>Undo</button>}
        <FileButton onFiles={loadPolicy}>Load a policy file</FileButton>
      </Notice>
      {message && (
        <Notice tone="warning" code="policy-refused">
          {message}
        </Notice>
      )}
      <section className="card" key={policy?.data}>
        {!policy || policy.dialect === 'sealcheck' ? (
          <PolicyForm policy={policy && (JSON.parse(policy.data) as OwnPolicy)} onSave={save} />
        ) : (
          <PolicyText text={policy.data} onSave={save} />
        )}
      </section>
    </>
  );
}

function PolicyText({ text, onSave }: { text: string; onSave: (text: string) => void }): ReactNode {
  function save(event: SyntheticEvent<HTMLFormElement>): void {
    event.preventDefault();
    onSave(textOf(new FormData(event.currentTarget), 'text'));
  }
  return (
    <form className="form" onSubmit={save}>
      <label>
        The policy’s JSON
        <textarea name="text" rows={14} defaultValue={text} spellCheck={false} />
      </label>
      <div className="buttons">
        <button className="primary">Save the policy</button>
      </div>
    </form>
  );
}
