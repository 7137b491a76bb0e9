import type { ReactNode, SyntheticEvent } from 'react';
import type { OwnPolicy } from '../../engine/policy/own.ts';
import { plainFingerprint, textOf } from '../ui/format.ts';

const SWITCHES = {
  requireContent: 'The content must be checked: a seal’s picture or a signature alone does not pass',
  requireAllFiles: 'Every file must be covered: one that nothing vouches for does not pass',
};

type Switch = keyof typeof SWITCHES;
type Rule = Exclude<keyof OwnPolicy, 'schema' | '$schema' | Switch>;

const RULES: Record<Rule, { type: 'lines' | 'fingerprints' | 'text' | 'number'; label: string; hint: string }> = {
  fingerprints: {
    type: 'fingerprints',
    label: 'Allowed keys',
    hint: 'Fingerprints, one to a line. The signer must be one of them.',
  },
  issuers: {
    type: 'lines',
    label: 'Allowed issuers',
    hint: 'One to a line, such as did:web:example.com. A seal names no issuer: use its key.',
  },
  commonName: { type: 'text', label: 'Required common name', hint: 'The name in the signer’s certificate, exactly.' },
  subject: {
    type: 'text',
    label: 'Required subject',
    hint: 'What the evidence is about, exactly. For a seal, its run.',
  },
  audience: {
    type: 'text',
    label: 'Required audience',
    hint: 'For whom a signed statement says that it is meant, exactly.',
  },
  maxAgeDays: {
    type: 'number',
    label: 'Greatest age in days',
    hint: 'From the date that the signer states, or from a log’s time if that is earlier.',
  },
  minReceipts: { type: 'number', label: 'Required number of receipts', hint: 'From transparency logs that you trust.' },
  logs: {
    type: 'fingerprints',
    label: 'Required logs',
    hint: 'Fingerprints of log keys, one to a line. Each must have given a receipt.',
  },
};

function valueOf(text: string, type: (typeof RULES)[Rule]['type']): string | number | string[] {
  if (type === 'text') return text;
  if (type === 'number') return Number(text);
  const lines = text
    .split('\n')
    .map((line) => line.trim())
    .filter(Boolean);
  return type === 'fingerprints' ? lines.map(plainFingerprint) : lines;
}

export function PolicyForm({
  policy,
  onSave,
}: {
  policy: OwnPolicy | undefined;
  onSave: (text: string) => void;
}): ReactNode {
  function save(event: SyntheticEvent<HTMLFormElement>): void {
    event.preventDefault();
    const form = new FormData(event.currentTarget);
    const filled = Object.entries(RULES).filter(([name]) => textOf(form, name) !== '');
    const rules = Object.fromEntries(filled.map(([name, { type }]) => [name, valueOf(textOf(form, name), type)]));
    const switches = Object.fromEntries(
      Object.keys(SWITCHES).flatMap((name) => (form.has(name) ? [[name, true]] : [])),
    );
    onSave(`${JSON.stringify({ schema: 'sealcheck-policy/1', ...switches, ...rules }, undefined, 2)}\n`);
  }

  return (
    <form className="form" onSubmit={save}>
      <p>Leave a rule empty to do without it. Evidence to which a rule cannot be applied does not pass.</p>
      {Object.entries(SWITCHES).map(([name, label]) => (
        <label key={name} className="tick-box">
          <input type="checkbox" name={name} defaultChecked={policy?.[name as Switch]} />
          {label}
        </label>
      ))}
      {Object.entries(RULES).map(([name, { type, label, hint }]) => {
        const value = policy?.[name as Rule];
        return (
          <label key={name}>
            {label}
            {type === 'text' || type === 'number' ? (
              <input name={name} type={type} defaultValue={value} {...(type === 'number' && { min: 0, step: 'any' })} />
            ) : (
              <textarea name={name} rows={2} defaultValue={[value ?? []].flat().join('\n')} spellCheck={false} />
            )}
            <span className="hint">{hint}</span>
          </label>
        );
      })}
      <div className="buttons">
        <button className="primary">Save the policy</button>
      </div>
    </form>
  );
}
