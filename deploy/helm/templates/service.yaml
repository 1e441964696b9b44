apiVersion: v1
kind: Service
metadata:
  name: {{ include "streamcal.fullname" . }}
  labels:
    {{- include "streamcal.labels" . | nindent 4 }}
spec:
  type: {{ .Values.service.type }}
  selector:
    {{- include "streamcal.selectorLabels" . | nindent 4 }}
  ports:
    - name: http
      port: {{ .Values.service.port }}
      targetPort: http
