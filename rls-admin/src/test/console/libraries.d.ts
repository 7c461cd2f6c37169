// The WebJars that the console imports by path, typed by the npm packages that they were made from.

declare module "*/uPlot.esm.js" {
  import uPlot from "uplot";
  export default uPlot;
}

declare module "*/js-yaml.mjs" {
  export * from "js-yaml";
}
