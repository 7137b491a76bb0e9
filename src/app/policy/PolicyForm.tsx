import type { ReactNode, SyntheticEvent } from 'react';
import type { OwnPolicy } from '../../engine/policy/own.ts';
import { normalizeFingerprint, textOf } from '../ui/format.ts';

type RuleName = Exclude<keyof OwnPolicy, 'schema' | '$schema'>;

interface Rule {
  type: 'switch' | 'lines' | 'fingerprints' | 'text' | 'number';
  label: string;
  /** What the rule is for, and then what to enter. */
  hint: string;
  unit?: string;
  /** Shown only under "More rules". */
  rare?: true;
}

const RULES: Record<RuleName, Rule> = {
  requireContent: {
    type: 'switch',
    label: 'The content must be checked',
    hint: 'Stops a seal’s picture or a signature from passing without the files that it refers to.',
  },
  requireAllFiles: {
    type: 'switch',
    label: 'Every file must be covered',
    hint: 'Stops an unsigned file from passing among signed ones.',
  },
  fingerprints: {
    type: 'fingerprints',
    label: 'Allowed keys',
    hint: 'Accepts only some of the keys that you trust, such as one supplier’s. One fingerprint per line.',
  },
  maxAgeDays: {
    type: 'number',
    label: 'Maximum age',
    unit: 'days',
    hint: 'Rejects old evidence, such as last year’s audit. Counted from the signer’s date or an earlier one from a log.',
  },
  issuers: {
    type: 'lines',
    label: 'Allowed issuers',
    hint: 'Accepts only these issuers’ statements. One name per line, such as did:web:example.com. A seal names no issuer: use “Allowed keys”.',
    rare: true,
  },
  commonName: {
    type: 'text',
    label: 'Required common name',
    hint: 'Accepts only one of the signers that a certificate authority has certified. The exact name in the certificate.',
    rare: true,
  },
  subject: {
    type: 'text',
    label: 'Required subject',
    hint: 'Rejects genuine evidence that is about something else. The exact subject or, for a seal, the name of its run.',
    rare: true,
  },
  audience: {
    type: 'text',
    label: 'Required audience',
    hint: 'Rejects a statement that was meant for someone else. Your exact name, as the statement gives it.',
    rare: true,
  },
  minReceipts: {
    type: 'number',
    label: 'Required number of receipts',
    hint: 'Rejects evidence that was never put on record. How many of the transparency logs that you trust must have a record of it.',
    rare: true,
  },
  logs: {
    type: 'fingerprints',
    label: 'Required logs',
    hint: 'Requires a receipt from each of these transparency logs. One fingerprint of a log’s key per line.',
    rare: true,
  },
};

const NAMES = Object.keys(RULES) as RuleName[];
const COMMON = NAMES.filter((name) => !RULES[name].rare);
const RARE = NAMES.filter((name) => RULES[name].rare);

interface Props {
  policy: OwnPolicy | undefined;
  onSave: (text: string) => void;
}

export function PolicyForm({ policy, onSave }: Props): ReactNode {
  function save(event: SyntheticEvent<HTMLFormElement>): void {
    event.preventDefault();
    const form = new FormData(event.currentTarget);
    const filled = NAMES.filter((name) => textOf(form, name) !== '');
    const rules = Object.fromEntries(filled.map((name) => [name, parseValue(textOf(form, name), RULES[name].type)]));
    onSave(`${JSON.stringify({ schema: 'sealcheck-policy/1', ...rules }, undefined, 2)}\n`);
  }

  const field = (name: RuleName): ReactNode => <RuleField key={name} name={name} value={policy?.[name]} />;
  return (
    <form className="form" onSubmit={save}>
      <p>Every rule is optional. Evidence to which a rule cannot be applied does not pass.</p>
      {COMMON.map(field)}
      {/* A rule that is in force is never hidden. */}
      <details className="more-rules" open={RARE.some((name) => policy?.[name] !== undefined)}>
        <summary>More rules</summary>
        <div className="form">{RARE.map(field)}</div>
      </details>
      <div className="buttons">
        <button className="primary">Save the policy</button>
      </div>
    </form>
  );
}

function RuleField({ name, value }: { name: RuleName; value: OwnPolicy[RuleName] }): ReactNode {
  const { type, label, hint, unit } = RULES[name];
  if (type === 'switch') {
    return (
      <label className="tick-box">
        <input type="checkbox" name={name} defaultChecked={value === true} />
        <span>
          {label} <span className="hint block">{hint}</span>
        </span>
      </label>
    );
  }
  const text = [value ?? []].flat().join('\n');
  return (
    <label>
      {label}
      <span className="hint">{hint}</span>
      {type === 'text' && <input name={name} defaultValue={text} />}
      {type === 'number' && (
        <span className="number-field">
          <input name={name} type="number" min={0} step="any" defaultValue={text} /> {unit}
        </span>
      )}
      {(type === 'lines' || type === 'fingerprints') && (
        <textarea name={name} rows={2} defaultValue={text} spellCheck={false} />
      )}
    </label>
  );
}

function parseValue(text: string, type: Rule['type']): OwnPolicy[RuleName] {
  if (type === 'switch') return true;
  if (type === 'text') return text;
  if (type === 'number') return Number(text);
  const lines = text
    .split('\n')
    .map((line) => line.trim())
    .filter(Boolean);
  return type === 'fingerprints' ? lines.map(normalizeFingerprint) : lines;
}
