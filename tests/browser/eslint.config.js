import js from "@eslint/js";
import globals from "globals";

// The paths are from the repository's root, where the `lint` script runs ESLint.
export default [
  js.configs.recommended,
  { files: ["src/**"], languageOptions: { globals: globals.browser } },
  { files: ["tests/**"], languageOptions: { globals: { ...globals.node, ...globals.browser } } },
];
