// Runs Helm and promtool, and checks manifests against Kubernetes' schemas.
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { PrometheusRule } from "@kubernetes-models/prometheus-operator/monitoring.coreos.com/v1/PrometheusRule";
import { ServiceMonitor } from "@kubernetes-models/prometheus-operator/monitoring.coreos.com/v1/ServiceMonitor";
import { Deployment } from "kubernetes-models/apps/v1/Deployment";
import { PodDisruptionBudget } from "kubernetes-models/policy/v1/PodDisruptionBudget";
import { Service } from "kubernetes-models/v1/Service";
import { parseAllDocuments } from "yaml";

const MODELS = { Deployment, PodDisruptionBudget, PrometheusRule, Service, ServiceMonitor };

export const CHART = process.env.CHART;
export const scratch = mkdtempSync(join(tmpdir(), "streamcal-chart-"));
process.on("exit", () => rmSync(scratch, { recursive: true }));

function run(program, ...args) {
  const { status, stdout, stderr, error } = spawnSync(program, args, { encoding: "utf8" });
  if (status !== 0) throw error ?? new Error(`${program} ${args[0]} failed:\n${stdout}${stderr}`);
  return stdout;
}

// JSON is YAML too.
export function write(name, content) {
  const path = join(scratch, name);
  writeFileSync(path, JSON.stringify(content));
  return path;
}

export function lint(values) {
  run("helm", "lint", "--strict", CHART, "--values", write("values.yaml", values));
}

// Gives the manifests by kind. They are read as YAML 1.1, as Kubernetes reads them.
export function render(values, { chart = CHART, release = "streamcal" } = {}) {
  const text = run("helm", "template", release, chart, "--namespace", "production", "--values", write("values.yaml", values));
  const manifests = parseAllDocuments(text, { version: "1.1" }).map(document => {
    if (document.errors.length > 0) throw document.errors[0];
    return document.toJS();
  });
  return Object.fromEntries(manifests.filter(Boolean).map(manifest => [manifest.kind, manifest]));
}

export function validate(manifest) {
  new MODELS[manifest.kind](manifest).validate();
  if (manifest.kind === "PrometheusRule") run("promtool", "check", "rules", write("rules.yml", manifest.spec));
}

export function testRules(rule, tests) {
  run("promtool", "test", "rules", write("cases.yml", { rule_files: [write("rules.yml", rule.spec)], tests }));
}
