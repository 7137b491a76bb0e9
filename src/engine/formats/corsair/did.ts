const DID_WEB = /^did:web:([a-z0-9.-]+)(?:%3A(\d+))?((?::[\w.%-]+)*)$/i;

/** Where a did:web issuer publishes its DID document. */
export function didWebUrl(did: string | undefined): string | undefined {
  const [, host, port, path] = DID_WEB.exec(did ?? '') ?? [];
  return (
    host && `https://${host}${port ? `:${port}` : ''}${path ? path.replaceAll(':', '/') : '/.well-known'}/did.json`
  );
}
