replicaCount: 2

image:
  # No image is published: build the Dockerfile, and push it where your cluster can pull it.
  repository: streamcal
  # Default: the chart's appVersion.
  tag: ""
  pullPolicy: IfNotPresent
imagePullSecrets: []

nameOverride: ""
fullnameOverride: ""

kafka:
  # Required: host:port, or several with commas.
  brokers: ""
  group: streamcal
  # For topics that the workers create. It is the most replicas that can own windows.
  partitions: 16
  topics:
    predictions: streamcal.predictions
    thresholds: streamcal.thresholds
    rejected: streamcal.rejected
    routed: streamcal.routed
    state: streamcal.state
  # librdkafka settings that are not secret, such as security.protocol: SASL_SSL. Quote numbers.
  settings: {}
  # A Secret whose keys are librdkafka settings in capitals with underscores, such as SASL_USERNAME and SASL_PASSWORD.
  existingSecret: ""
  # A Secret of certificates, mounted at /tls for settings such as ssl.ca.location: /tls/ca.crt.
  tlsSecret: ""

# For events in Confluent's framing of Avro or JSON.
schemaRegistry:
  url: ""
  # A Secret for basic authentication, and its keys.
  existingSecret: ""
  userKey: username
  passwordKey: password
  # A Secret with the certificate of a private authority, and its key.
  caSecret: ""
  caKey: ca.crt

# The token for posting events and labels. Without one, every such post is refused.
token:
  existingSecret: ""
  key: token

# Required: either configMap with items, or volume.
models:
  configMap: ""
  # Where each key goes, such as {key: landsat.csv.gz, path: landsat/reservoir.csv.gz}.
  # A version has a folder of its own: {key: churn-v2.csv.gz, path: churn/v2/reservoir.csv.gz}.
  items: []
  # Any volume source, such as persistentVolumeClaim: {claimName: models}.
  volume: {}

# More flags for serve, such as ["--alpha", "0.05"].
extraArgs: []

# How long a pod that is told to stop goes on serving, while proxies learn that it is leaving. KServe's logger never retries.
shutdownDelaySeconds: 10

service:
  type: ClusterIP
  port: 8080

resources:
  requests: {cpu: "1", memory: 512Mi}
  limits: {memory: 2Gi}

podSecurityContext:
  runAsNonRoot: true
  runAsUser: 1654
  runAsGroup: 1654
  seccompProfile: {type: RuntimeDefault}

securityContext:
  allowPrivilegeEscalation: false
  readOnlyRootFilesystem: true
  capabilities: {drop: [ALL]}

podDisruptionBudget:
  enabled: true
  maxUnavailable: 1

# These two need the Prometheus Operator.
serviceMonitor:
  enabled: false
  interval: 30s
  labels: {}
prometheusRule:
  enabled: false
  labels: {}

podAnnotations: {}
podLabels: {}
nodeSelector: {}
tolerations: []
affinity: {}
