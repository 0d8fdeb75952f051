// Preloaded into Alto, which would listen on every interface and has no option against that. It also tells the
// parent which port it got, and ends with the parent.
import { Server } from "node:net";

const { listen } = Server.prototype;

/** @this {Server} */
Server.prototype.listen = function (/** @type {any[]} */ ...args) {
  this.once("listening", () => process.send?.(this.address()));
  const callback = args.filter((arg) => typeof arg === "function");
  return Reflect.apply(listen, this, [{ host: "127.0.0.1", port: 0 }, ...callback]);
};

process.once("disconnect", () => process.exit(1));
