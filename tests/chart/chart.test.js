// Run by .ci/helm.
import assert from "node:assert/strict";
import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { parse } from "yaml";
import { CHART, lint, render, scratch, testRules, validate, write } from "./helm.js";

const LEAST = { kafka: { brokers: "kafka:9092" }, models: { volume: { persistentVolumeClaim: { claimName: "models" } } } };
const MONITORED = { ...LEAST, serviceMonitor: { enabled: true, labels: { release: "metrics" } }, prometheusRule: { enabled: true } };
const VERSIONS = [
  { key: "churn.json", path: "churn/model.json" },
  { key: "churn-v1.csv.gz", path: "churn/v1/reservoir.csv.gz" },
  { key: "churn-v2.csv.gz", path: "churn/v2/reservoir.csv.gz" },
];
const SECURED = {
  ...LEAST,
  kafka: {
    brokers: "a:9093,[2001:db8::1]:9093",
    settings: { "security.protocol": "SASL_SSL", "ssl.ca.location": "/tls/ca.crt" },
    existingSecret: "kafka",
    tlsSecret: "kafka-tls",
  },
  token: { existingSecret: "token" },
  schemaRegistry: { url: "https://registry:8081", existingSecret: "registry", userKey: "key", caSecret: "authority", caKey: "root.pem" },
};
const deployPage = readFileSync(join(CHART, "../../docs/deploy.md"), "utf8");

const COMBINATIONS = {
  "the least values": LEAST,
  "the deploy page's example": parse(deployPage.match(/```yaml\n(.*?)```/s)[1]),
  "versions in a ConfigMap": { ...LEAST, models: { configMap: "models", items: VERSIONS } },
  "every secret": SECURED,
  "a registry with only a private authority": { ...LEAST, schemaRegistry: { url: "https://registry", caSecret: "authority" } },
  "the Prometheus Operator": MONITORED,
  "rules without a ServiceMonitor": { ...LEAST, prometheusRule: { enabled: true, labels: { team: "ml" } } },
  "one bare replica": { ...LEAST, replicaCount: 1, shutdownDelaySeconds: 0, podDisruptionBudget: { enabled: false } },
  "values kept from chart 1.0.0": { ...LEAST, schemaRegistry: null, shutdownDelaySeconds: null },
  "names and placement": {
    ...LEAST,
    fullnameOverride: "calibrator",
    image: { repository: "team/streamcal", tag: "7" },
    imagePullSecrets: [{ name: "pull" }],
    extraArgs: ["--alpha", "0.05"],
    service: { type: "LoadBalancer", port: 80 },
    podDisruptionBudget: { maxUnavailable: "25%" },
    podLabels: { team: "ml" },
    podAnnotations: { note: "a: b" },
    nodeSelector: { pool: "cpu" },
    tolerations: [{ key: "spot", operator: "Exists" }],
    affinity: { podAntiAffinity: { requiredDuringSchedulingIgnoredDuringExecution: [{ topologyKey: "zone" }] } },
  },
};

const REFUSALS = {
  "no brokers": [{ models: LEAST.models }, /Set kafka.brokers/],
  "no models": [{ kafka: LEAST.kafka }, /Set models.configMap/],
  "a misspelt value": [{ ...LEAST, replicas: 3 }, /replicas/],
  "a model's file outside any folder": [{ ...LEAST, models: { configMap: "m", items: [{ key: "a", path: "a.csv" }] } }, /path/],
  "a folder below a version": [{ ...LEAST, models: { configMap: "m", items: [{ key: "a", path: "a/v1/b/c.csv" }] } }, /path/],
  "a password in the registry's URL": [{ ...LEAST, schemaRegistry: { url: "https://me:secret@registry" } }, /url/],
};

const podOf = values => render(values).Deployment.spec.template.spec;
const named = (items, name) => items.find(item => item.name === name);

for (const [name, values] of Object.entries(COMBINATIONS)) {
  test(`lints, renders and validates: ${name}`, () => {
    lint(values);
    const manifests = render(values);
    const { metadata, spec: pod } = manifests.Deployment.spec.template;

    Object.values(manifests).forEach(validate);
    assert.deepEqual(pod.containers[0].volumeMounts.map(mount => mount.name), pod.volumes.map(volume => volume.name));
    assert.deepEqual({ ...metadata.labels, ...manifests.Service.spec.selector }, metadata.labels);
  });
}

for (const [name, [values, reason]] of Object.entries(REFUSALS)) {
  test(`refuses ${name}`, () => assert.throws(() => render(values), reason));
}

test("linting fails on bad values", () => assert.throws(() => lint({ ...LEAST, replicaCount: "two" }), /replicaCount/));

test("validation fails on a bad manifest that Helm lets through", () => {
  const manifests = render({
    ...MONITORED,
    tolerations: [{ tolerationSeconds: "long" }],
    serviceMonitor: { enabled: true, interval: "x" },
  });
  manifests.PrometheusRule.spec.groups[0].rules[0].expr = "max by (";

  assert.throws(() => validate(manifests.Deployment), /tolerationSeconds/);
  assert.throws(() => validate(manifests.ServiceMonitor), /interval/);
  assert.throws(() => validate(manifests.PrometheusRule), /parse error/);
});

test("a release named like a number keeps its labels as text", () => {
  Object.values(render(LEAST, { release: "2024" })).forEach(validate);
});

test("a pod serves on while it is taken out of the service, and then has time to checkpoint", () => {
  for (const [values, delay] of [[LEAST, 10], [{ ...LEAST, shutdownDelaySeconds: 45 }, 45]]) {
    const pod = podOf(values);

    assert.deepEqual(pod.containers[0].lifecycle.preStop.exec.command, ["sleep", String(delay)]);
    assert.equal(pod.terminationGracePeriodSeconds, delay + 30);
  }
  assert.equal(podOf({ ...LEAST, shutdownDelaySeconds: 0 }).containers[0].lifecycle, undefined);
});

test("versions get their folders", () => {
  assert.deepEqual(named(podOf(COMBINATIONS["versions in a ConfigMap"]).volumes, "models").configMap.items, VERSIONS);
});

test("the schema registry's address, credentials and authority reach the worker", () => {
  const { containers: [worker], volumes } = podOf(SECURED);
  const secretOf = variable => named(worker.env, variable).valueFrom.secretKeyRef;
  const authority = named(volumes, "schema-registry").secret;
  const caFile = `${named(worker.volumeMounts, "schema-registry").mountPath}/${authority.items[0].path}`;

  assert.ok(worker.args.includes("--schema-registry=https://registry:8081"));
  assert.deepEqual(secretOf("STREAMCAL_SCHEMA_REGISTRY_USER"), { name: "registry", key: "key" });
  assert.deepEqual(secretOf("STREAMCAL_SCHEMA_REGISTRY_PASSWORD"), { name: "registry", key: "password" });
  assert.deepEqual(secretOf("STREAMCAL_TOKEN"), { name: "token", key: "token" });
  assert.deepEqual([authority.secretName, authority.items[0].key], ["authority", "root.pem"]);
  assert.equal(named(worker.env, "STREAMCAL_SCHEMA_REGISTRY_CA_FILE").value, caFile);
  assert.doesNotMatch(JSON.stringify(podOf(LEAST)), /registry/i);
});

test("as a subchart it takes global values, and enabled turns it on and off", () => {
  const chart = join(scratch, "platform");
  const dependency = { name: "streamcal", version: "*", condition: "streamcal.enabled" };
  cpSync(CHART, join(chart, "charts/streamcal"), { recursive: true });
  write("platform/Chart.yaml", { apiVersion: "v2", name: "platform", version: "1.0.0", dependencies: [dependency] });

  const manifests = render({ global: { team: "ml" }, streamcal: { ...MONITORED, enabled: true } }, { chart, release: "platform" });

  assert.equal(Object.keys(manifests).length, 5);
  assert.equal(manifests.Deployment.metadata.name, "platform-streamcal");
  Object.values(manifests).forEach(validate);
  assert.deepEqual(render({ streamcal: { enabled: false } }, { chart }), {});
});

test("a release whose workers have never started raises an alert, while another deployment reports", () => {
  const ready = namespace => ({ series: `streamcal_ready{namespace="${namespace}",job="streamcal"}`, values: "1x10" });
  const firing = samples =>
    [{ eval_time: "6m", expr: 'count by (alertname, namespace) (ALERTS{alertstate="firing"})', exp_samples: samples }];
  const down = { labels: '{alertname="StreamCalWorkerDown",namespace="production"}', value: 1 };

  testRules(render(MONITORED).PrometheusRule, [
    { interval: "1m", input_series: [ready("staging")], promql_expr_test: firing([down]) },
    { interval: "1m", input_series: [ready("staging"), ready("production")], promql_expr_test: firing([]) },
  ]);
});
