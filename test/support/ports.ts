import type { AddressInfo, Server } from 'node:net';

export function portOf(server: Server) {
  return (server.address() as AddressInfo).port;
}
