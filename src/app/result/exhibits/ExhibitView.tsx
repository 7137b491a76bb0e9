import { type ReactNode, useState } from 'react';
import type { BytesExhibit, Exhibit, TableExhibit } from '../../../engine/index.ts';
import { bytesOfBase64, download } from '../../browser/download.ts';
import { Pager } from '../../ui/Pager.tsx';
import { Prose } from '../../ui/Prose.tsx';
import { formatSize } from '../../ui/format.ts';
import { ChainDrawing } from './ChainDrawing.tsx';
import { Fields } from './Fields.tsx';
import { LineageDrawing } from './LineageDrawing.tsx';
import { ProofDrawing } from './ProofDrawing.tsx';
import { SealDrawing } from './SealDrawing.tsx';

const ROWS_PER_PAGE = 50;

export function ExhibitView({ exhibit }: { exhibit: Exhibit }): ReactNode {
  if (exhibit.kind === 'seal') return <SealDrawing seal={exhibit} />;
  if (exhibit.kind === 'chain') return <ChainDrawing chain={exhibit} />;
  if (exhibit.kind === 'proof') return <ProofDrawing proof={exhibit} />;
  if (exhibit.kind === 'lineage') return <LineageDrawing lineage={exhibit} />;

  const title = (
    <>
      {exhibit.title} {!exhibit.signed && <span className="tag">No confirmed signature covers this</span>}
    </>
  );
  if (exhibit.kind === 'fields' && exhibit.prominent) {
    return (
      <section>
        <h3 className="label">{title}</h3>
        <Fields fields={exhibit.fields} />
      </section>
    );
  }
  return (
    <details className="exhibit">
      <summary>{title}</summary>
      {exhibit.kind === 'fields' && <Fields fields={exhibit.fields} />}
      {exhibit.kind === 'table' && <Table table={exhibit} />}
      {exhibit.kind === 'bytes' && <Content content={exhibit} />}
    </details>
  );
}

function Table({ table: { columns, rows } }: { table: TableExhibit }): ReactNode {
  const [page, setPage] = useState(0);
  return (
    <>
      <table>
        <thead>
          <tr>
            {columns.map((column, index) => (
              <th key={index}>{column}</th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.slice(page * ROWS_PER_PAGE, (page + 1) * ROWS_PER_PAGE).map((row, index) => (
            <tr key={index}>
              {row.map((cell, column) => (
                <td key={column}>
                  <Prose text={cell} />
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
      <Pager page={page} pages={Math.ceil(rows.length / ROWS_PER_PAGE)} onChange={setPage} />
    </>
  );
}

function Content({ content: { fileName, size, base64, preview } }: { content: BytesExhibit }): ReactNode {
  return (
    <>
      {preview ? <pre>{preview.join('\n')}</pre> : <p className="quiet">It is not text, so there is no preview.</p>}
      <div className="buttons small">
        <button onClick={() => download(fileName, bytesOfBase64(base64))}>Save ({formatSize(size)})</button>
      </div>
    </>
  );
}
