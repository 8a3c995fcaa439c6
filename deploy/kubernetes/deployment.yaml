apiVersion: apps/v1
kind: Deployment
metadata:
  name: truesize
spec:
  # The autoscaler owns the number of replicas.
  selector:
    matchLabels:
      app: truesize
  strategy:
    rollingUpdate:
      maxUnavailable: 0
  template:
    metadata:
      labels:
        app: truesize
      annotations:
        prometheus.io/scrape: "true"
        prometheus.io/port: "3000"
    spec:
      # The pause before SIGTERM (5), then the time limits of an upload (120), a fetch (20), the queue (30), a job (60)
      # and a reply (120). A pod ends as soon as its last request does.
      terminationGracePeriodSeconds: 360
      automountServiceAccountToken: false
      # A Service named truesize would otherwise put TRUESIZE_* variables of its own in the environment.
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        seccompProfile:
          type: RuntimeDefault
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels:
              app: truesize
      containers:
        - name: truesize
          image: truesize
          ports:
            - name: http
              containerPort: 3000
          envFrom:
            - configMapRef:
                name: truesize
            - secretRef:
                name: truesize
          env:
            # With no CPU limit, the process would count all of the node's cores.
            - name: TRUESIZE_WORKERS
              valueFrom:
                resourceFieldRef:
                  resource: requests.cpu
            - name: TRUESIZE_QUEUE_TIMEOUT
              value: "30"
          resources:
            requests:
              cpu: "2"
              memory: 2Gi
              ephemeral-storage: 9Gi
            limits:
              memory: 2Gi
          startupProbe:
            httpGet:
              path: /health
              port: http
            periodSeconds: 1
            failureThreshold: 60
          livenessProbe:
            httpGet:
              path: /health
              port: http
            timeoutSeconds: 5
          readinessProbe:
            httpGet:
              path: /ready
              port: http
            periodSeconds: 5
            timeoutSeconds: 3
          lifecycle:
            # SIGTERM closes the port at once, so first let the endpoint's removal reach every proxy.
            preStop:
              exec:
                command: ["sleep", "5"]
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities:
              drop: ["ALL"]
          volumeMounts:
            - name: tmp
              mountPath: /tmp
      volumes:
        - name: tmp
          # Each worker may keep one decoded image here: at most 270 million pixels of 8 bytes. Waiting files and cubes
          # take up to 4 GiB more.
          emptyDir:
            sizeLimit: 9Gi
