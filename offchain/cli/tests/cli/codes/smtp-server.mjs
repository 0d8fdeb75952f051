// A mail server on loopback. It prints its URL, and then each mail, as lines of JSON.
import { text } from "node:stream/consumers";
import { SMTPServer } from "smtp-server";

const print = (value) => console.log(JSON.stringify(value));

const server = new SMTPServer({
  allowInsecureAuth: true,
  disableReverseLookup: true,
  disabledCommands: process.argv.slice(2),
  onAuth: ({ username, password }, _, done) =>
    password === "p@ssword" ? done(null, { user: username }) : done(new Error("Wrong password")),
  onRcptTo: ({ address }, _, done) =>
    done(address.startsWith("nobody@") ? new Error(`There is no ${address}`) : null),
  onData: async (stream, { envelope }, done) => {
    print({ to: envelope.rcptTo.map(({ address }) => address), raw: await text(stream) });
    done();
  },
});
// A client that rejects the certificate hangs up, which is no fault here.
server.on("error", () => {});
server.listen(0, "127.0.0.1", () => print({ url: `127.0.0.1:${server.server.address().port}` }));
