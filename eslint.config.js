import js from "@eslint/js";
import globals from "globals";

export default [
  { ignores: ["target/", "static/vendor/"] },
  js.configs.recommended,
  { rules: { eqeqeq: "error", "prefer-const": "error", "no-var": "error" } },
  { files: ["static/js/**/*.js"], languageOptions: { globals: { ...globals.browser, htmx: "readonly" } } },
  // Tests also hold functions that run in the page.
  { files: ["tests/**/*.js", "scripts/**/*.js"], languageOptions: { globals: { ...globals.node, ...globals.browser } } },
];
