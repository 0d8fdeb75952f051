import { readFileSync } from "node:fs";
import type { IncomingMessage, ServerResponse } from "node:http";
import { renderToStaticMarkup } from "react-dom/server";
import type { Mail } from "../../dev/services.js";

const SHOWN = 20;
const STYLE = ["base", "layout", "parts"]
  .map((name) => readFileSync(new URL(`../src/styles/${name}.css`, import.meta.url), "utf8"))
  .join("\n");

/** A page, without scripts, that shows the mail which the code service printed instead of sending. */
export function inbox(mail: readonly Mail[]) {
  return (request: IncomingMessage, response: ServerResponse) => {
    if (request.url === "/style.css") return response.writeHead(200, { "content-type": "text/css" }).end(STYLE);
    const headers = { "content-type": "text/html; charset=utf-8", "cache-control": "no-store" };
    return response.writeHead(200, headers).end(`<!doctype html>${renderToStaticMarkup(<Inbox mail={mail} />)}`);
  };
}

function Inbox({ mail }: { mail: readonly Mail[] }) {
  const newestFirst = [...mail.entries()].slice(-SHOWN).reverse();
  return (
    <html lang="en">
      <head>
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <link rel="icon" href="/icon.svg" />
        <link rel="stylesheet" href="/inbox/style.css" />
        <title>Dev inbox</title>
      </head>
      <body>
        <main className="inbox">
          <div className="title">
            <h1>Dev inbox</h1>
            <p>On the dev chain no mail is sent. It shows here, newest first, whoever it is for.</p>
          </div>
          <a className="button" href="/inbox">
            Check for new mail
          </a>
          {mail.length === 0 && <p className="card empty">No mail yet.</p>}
          {newestFirst.map(([index, { to, subject, text }]) => (
            <article key={index} className="card">
              <div>
                <h2>{subject}</h2>
                <small>To {to}</small>
              </div>
              <p className="letter">{text}</p>
            </article>
          ))}
        </main>
      </body>
    </html>
  );
}
