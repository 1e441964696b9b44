{{- if .Values.prometheusRule.enabled }}
apiVersion: monitoring.coreos.com/v1
kind: PrometheusRule
metadata:
  name: {{ include "streamcal.fullname" . }}
  labels:
    {{- include "streamcal.labels" . | nindent 4 }}
    {{- with .Values.prometheusRule.labels }}
    {{- toYaml . | nindent 4 }}
    {{- end }}
spec:
  {{- $rules := .Files.Get "files/alerts.yml" }}
  {{- if .Values.serviceMonitor.enabled }}
  {{- /* The ServiceMonitor fixes this release's labels, so its workers can be missed even if they have never reported. */}}
  {{- $ownWorkers := printf "absent(streamcal_ready{namespace=%q, job=%q})" .Release.Namespace (include "streamcal.fullname" .) }}
  {{- $rules = replace "absent_over_time(streamcal_ready[55m])" $ownWorkers $rules }}
  {{- end }}
  {{- $rules | nindent 2 }}
{{- end }}
