import { readdirSync, readFileSync } from "node:fs";
import js from "@eslint/js";
import globals from "globals";

// A page's scripts share one scope, so each may use what the others declare.
const web = "internal/output/page/web";
const declared = readdirSync(web)
  .filter((name) => name.endsWith(".js"))
  .flatMap((name) => [...readFileSync(`${web}/${name}`, "utf8").matchAll(/^(?:async )?(?:function|const|let|class) (\w+)/gm)])
  .map(([, name]) => [name, "readonly"]);

export default [
  js.configs.recommended,
  { files: ["**/*.mjs"], languageOptions: { globals: globals.node } },
  {
    files: [`${web}/*.js`],
    languageOptions: {
      sourceType: "script",
      globals: { ...globals.browser, ...Object.fromEntries(declared), d3: "readonly", Plot: "readonly" },
    },
    rules: { "no-redeclare": ["error", { builtinGlobals: false }], "no-unused-vars": ["error", { vars: "local" }] },
  },
];
