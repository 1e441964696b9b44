{{- /* Under `helm upgrade --reuse-values`, values that the installed chart lacked are absent. */ -}}
{{- $registry := .Values.schemaRegistry | default dict -}}
{{- $shutdownDelay := .Values.shutdownDelaySeconds | int -}}
apiVersion: apps/v1
kind: Deployment
metadata:
  name: {{ include "streamcal.fullname" . }}
  labels:
    {{- include "streamcal.labels" . | nindent 4 }}
spec:
  replicas: {{ .Values.replicaCount }}
  selector:
    matchLabels:
      {{- include "streamcal.selectorLabels" . | nindent 6 }}
  template:
    metadata:
      labels:
        {{- include "streamcal.labels" . | nindent 8 }}
        {{- with .Values.podLabels }}
        {{- toYaml . | nindent 8 }}
        {{- end }}
      {{- with .Values.podAnnotations }}
      annotations:
        {{- toYaml . | nindent 8 }}
      {{- end }}
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      # The preStop wait counts against this. After it, a worker checkpoints and leaves its groups within 20 seconds.
      terminationGracePeriodSeconds: {{ add $shutdownDelay 30 }}
      securityContext:
        {{- toYaml .Values.podSecurityContext | nindent 8 }}
      {{- with .Values.imagePullSecrets }}
      imagePullSecrets:
        {{- toYaml . | nindent 8 }}
      {{- end }}
      containers:
        - name: worker
          image: "{{ .Values.image.repository }}:{{ .Values.image.tag | default .Chart.AppVersion }}"
          imagePullPolicy: {{ .Values.image.pullPolicy }}
          args:
            - serve
            - --models=/models
            - --urls=http://*:8080
            - {{ required "Set kafka.brokers to your cluster's host:port." .Values.kafka.brokers | printf "--brokers=%s" | quote }}
            - --group={{ .Values.kafka.group }}
            - --partitions={{ .Values.kafka.partitions }}
            - --predictions-topic={{ .Values.kafka.topics.predictions }}
            - --thresholds-topic={{ .Values.kafka.topics.thresholds }}
            - --rejected-topic={{ .Values.kafka.topics.rejected }}
            - --routed-topic={{ .Values.kafka.topics.routed }}
            - --state-topic={{ .Values.kafka.topics.state }}
            {{- range $key, $value := .Values.kafka.settings }}
            - --kafka
            - {{ printf "%s=%s" $key $value | quote }}
            {{- end }}
            {{- with $registry.url }}
            - {{ printf "--schema-registry=%s" . | quote }}
            {{- end }}
            {{- range .Values.extraArgs }}
            - {{ . | quote }}
            {{- end }}
          {{- with .Values.kafka.existingSecret }}
          envFrom:
            - prefix: STREAMCAL_KAFKA__
              secretRef:
                name: {{ . | quote }}
          {{- end }}
          {{- if or .Values.token.existingSecret $registry.existingSecret $registry.caSecret }}
          env:
            {{- with .Values.token.existingSecret }}
            - name: STREAMCAL_TOKEN
              valueFrom:
                secretKeyRef: {name: {{ quote . }}, key: {{ quote $.Values.token.key }}}
            {{- end }}
            {{- with $registry.existingSecret }}
            - name: STREAMCAL_SCHEMA_REGISTRY_USER
              valueFrom:
                secretKeyRef: {name: {{ quote . }}, key: {{ $registry.userKey | default "username" | quote }}}
            - name: STREAMCAL_SCHEMA_REGISTRY_PASSWORD
              valueFrom:
                secretKeyRef: {name: {{ quote . }}, key: {{ $registry.passwordKey | default "password" | quote }}}
            {{- end }}
            {{- if $registry.caSecret }}
            - name: STREAMCAL_SCHEMA_REGISTRY_CA_FILE
              value: /schema-registry/ca.crt
            {{- end }}
          {{- end }}
          ports:
            - name: http
              containerPort: 8080
          # HTTP starts once every reservoir is read.
          startupProbe:
            httpGet: {path: /healthz, port: http}
            periodSeconds: 5
            failureThreshold: 120
          livenessProbe:
            httpGet: {path: /healthz, port: http}
            periodSeconds: 20
            timeoutSeconds: 5
          readinessProbe:
            httpGet: {path: /readyz, port: http}
            periodSeconds: 5
            timeoutSeconds: 3
          {{- if $shutdownDelay }}
          # Kubernetes' own sleep action needs 1.30, so this runs the image's.
          lifecycle:
            preStop:
              exec:
                command: [sleep, {{ quote $shutdownDelay }}]
          {{- end }}
          securityContext:
            {{- toYaml .Values.securityContext | nindent 12 }}
          resources:
            {{- toYaml .Values.resources | nindent 12 }}
          volumeMounts:
            - {name: models, mountPath: /models, readOnly: true}
            - {name: tmp, mountPath: /tmp}
            {{- if .Values.kafka.tlsSecret }}
            - {name: tls, mountPath: /tls, readOnly: true}
            {{- end }}
            {{- if $registry.caSecret }}
            - {name: schema-registry, mountPath: /schema-registry, readOnly: true}
            {{- end }}
      volumes:
        - name: models
          {{- if and .Values.models.configMap .Values.models.items }}
          configMap:
            name: {{ .Values.models.configMap | quote }}
            items:
              {{- toYaml .Values.models.items | nindent 14 }}
          {{- else if .Values.models.volume }}
          {{- toYaml .Values.models.volume | nindent 10 }}
          {{- else }}
          {{- fail "Set models.configMap with models.items, or models.volume." }}
          {{- end }}
        - name: tmp
          emptyDir: {}
        {{- with .Values.kafka.tlsSecret }}
        - name: tls
          secret:
            secretName: {{ . | quote }}
        {{- end }}
        {{- with $registry.caSecret }}
        - name: schema-registry
          secret:
            secretName: {{ . | quote }}
            items:
              - {key: {{ $registry.caKey | default "ca.crt" | quote }}, path: ca.crt}
        {{- end }}
      {{- with .Values.nodeSelector }}
      nodeSelector:
        {{- toYaml . | nindent 8 }}
      {{- end }}
      {{- with .Values.tolerations }}
      tolerations:
        {{- toYaml . | nindent 8 }}
      {{- end }}
      {{- with .Values.affinity }}
      affinity:
        {{- toYaml . | nindent 8 }}
      {{- end }}
