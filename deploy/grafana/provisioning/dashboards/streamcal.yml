apiVersion: 1
providers:
  - name: StreamCal
    type: file
    options:
      path: /etc/grafana/dashboards
