apiVersion: v1
kind: Service
metadata:
  name: truesize
spec:
  selector:
    app: truesize
  ports:
    - name: http
      port: 80
      targetPort: http
