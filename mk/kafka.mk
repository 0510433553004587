# Replicas and failover, on real Kafka brokers. scripts/kafka.sh has the other ways to run one.
#
#   make kafka-start      starts a throw-away broker on loopback, and prints its address
#   make kafka-stop       stops it, and removes its data

KAFKA_ADDRESS_FILE := build/kafka.address

.PHONY: kafka-start kafka-stop
kafka-start:
	@test ! -s $(KAFKA_ADDRESS_FILE) || { echo 'A broker was started already: run `make kafka-stop`.' >&2; exit 1; }
	@mkdir -p $(dir $(KAFKA_ADDRESS_FILE))
	@scripts/kafka.sh start --secure >$(KAFKA_ADDRESS_FILE)
	@echo "export GABBRO_TEST_KAFKA=$$(cat $(KAFKA_ADDRESS_FILE))"

kafka-stop:
	@test -s $(KAFKA_ADDRESS_FILE) || { echo '`make kafka-start` has started no broker.' >&2; exit 1; }
	@address=$$(cat $(KAFKA_ADDRESS_FILE)) && rm $(KAFKA_ADDRESS_FILE) && scripts/kafka.sh stop "$$address"
