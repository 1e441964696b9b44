apiVersion: v2
name: streamcal
description: Keeps a deployed classifier's prediction sets at their promised coverage, without labels.
type: application
version: 1.1.0
appVersion: "1.1.0"
kubeVersion: ">=1.25.0-0"
