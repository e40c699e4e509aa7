// @ts-check
// Plays an assistant. With a URL it speaks streamable HTTP, and with a command, standard input and output.
// It prints the tools, and then the replies of a short conversation that passes ids from one tool to the next.

import { Client } from "@modelcontextprotocol/sdk/client/index.js";
import { StdioClientTransport } from "@modelcontextprotocol/sdk/client/stdio.js";
import { StreamableHTTPClientTransport } from "@modelcontextprotocol/sdk/client/streamableHttp.js";

const [target, ...args] = process.argv.slice(2);
const client = new Client({ name: "test", version: "1" });
await client.connect(
  target.startsWith("http")
    ? new StreamableHTTPClientTransport(new URL(target), { requestInit: { headers: { Authorization: "Bearer r" } } })
    : new StdioClientTransport({ command: target, args }),
);

/**
 * @param {string} name
 * @param {Record<string, string>} parameters
 * @returns {Promise<string>}
 */
async function call(name, parameters) {
  const result = await client.callTool({ name, arguments: parameters });
  const [{ text }] = /** @type {{text: string}[]} */ (result.content);
  if (text.includes("still loading")) return call(name, parameters);
  console.log(`${name} ${result.isError ? "fails" : "says"}: ${text}`);
  return text;
}

const { tools } = await client.listTools();
console.log("tools:", tools.map((tool) => tool.name).join(" "));
await call("overview", {});
const id = (await call("search", { q: "ada quill" })).match(/<[^>]+>/)?.[0] ?? "";
await call("ask", { q: "how many painters" });
await call("entity", { id });
await call("paths", { from: id, to: "kenji halloway" });
await call("query", { query: `SELECT ?year { ${id} :born ?year }` });
await call("query", { query: "CLEAR ALL" });
await client.close();
