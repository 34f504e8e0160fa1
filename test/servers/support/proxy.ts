import { once } from "node:events";
import { type AddressInfo, connect, createServer, type Socket } from "node:net";
import { createServer as createTlsServer, type TlsOptions } from "node:tls";

export interface Proxy {
  readonly port: number;
  /** How many connections it has accepted, and how many bytes the server has sent through it. */
  readonly seen: { connections: number; bytes: number };
  /** Breaks every open connection. */
  drop(): void;
  /** From now on, swallows all bytes in both directions and keeps connections open, as a dead link does. */
  fallSilent(): void;
  close(): Promise<void>;
}

/** Forwards a loopback port to that of a local `sc://` address. With `tls`, it also ends TLS, as a gateway does. */
export async function startProxy(remote: string, tls?: TlsOptions): Promise<Proxy> {
  const target = Number(new URL(remote).port);
  const sockets = new Set<Socket>();
  const seen = { connections: 0, bytes: 0 };
  let silent = false;

  function forward(from: Socket, to: Socket): void {
    sockets.add(from);
    from.on("data", (bytes) => {
      if (silent || to.write(bytes)) return;
      from.pause();
      to.once("drain", () => from.resume());
    });
    from.on("error", () => to.destroy());
    from.on("close", () => {
      sockets.delete(from);
      to.destroy();
    });
  }

  function accept(client: Socket): void {
    seen.connections++;
    const server = connect(target, "127.0.0.1");
    server.on("data", (bytes) => {
      seen.bytes += bytes.length;
    });
    forward(client, server);
    forward(server, client);
  }

  const listener = tls ? createTlsServer({ ...tls, ALPNProtocols: ["h2"] }, accept) : createServer(accept);
  await once(listener.listen(0, "127.0.0.1"), "listening");
  function drop(): void {
    for (const socket of sockets) socket.destroy();
  }
  return {
    port: (listener.address() as AddressInfo).port,
    seen,
    drop,
    fallSilent() {
      silent = true;
    },
    async close() {
      listener.close();
      drop();
    },
  };
}
