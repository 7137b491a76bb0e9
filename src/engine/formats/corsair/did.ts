const DID_WEB = /^did:web:([a-z0-9.-]+)(?:%3A(\d+))?((?::[\w.%-]+)*)$/i;

/** The DID in a key's id, such as `did:web:example.org#key-1`. */
export function didOf(kid: string | undefined): string | undefined {
  return kid?.startsWith('did:') ? kid.split('#', 1)[0] : undefined;
}

/** Where a did:web issuer publishes its DID document. */
export function didWebUrl(did: string | undefined): string | undefined {
  const [, host, port, path] = DID_WEB.exec(did ?? '') ?? [];
  return (
    host && `https://${host}${port ? `:${port}` : ''}${path ? path.replaceAll(':', '/') : '/.well-known'}/did.json`
  );
}
