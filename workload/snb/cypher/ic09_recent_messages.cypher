// IC 9: recent messages by friends or friends of friends. They are usually much of the network, so everyone's last
// messages are tried first, through the index. The period is sized for a thousand days of history whose last are
// several times as busy as the mean. Only if it falls short is each person's own list read.
MATCH (person:Person {id: $personId})-[:knows*1..2]-(otherPerson)
WHERE otherPerson <> person
WITH collect(DISTINCT otherPerson) AS otherPersons
WITH otherPersons, 0.5 * $limit * COUNT { (:Person) } / (size(otherPersons) + 1) AS scanned
WITH otherPersons, CASE WHEN scanned < size(otherPersons) THEN scanned ELSE 0 END AS scanned
WITH otherPersons, 1000 * 24 * 60 * scanned / (1 + COUNT { (:Post) } + COUNT { (:Comment) }) AS minutes
WITH otherPersons, $maxDate - duration({minutes: toInteger(minutes)}) AS since
WITH otherPersons, since, COLLECT {
  MATCH (message:Post|Comment)
  WHERE since <= message.creationDate < $maxDate
  MATCH (message)-[:hasCreator]->(creator)
  WHERE creator IN otherPersons
  RETURN message
} AS latest
UNWIND CASE WHEN size(latest) >= $limit THEN latest ELSE COLLECT {
  UNWIND otherPersons AS otherPerson
  MATCH (otherPerson)<-[:hasCreator]-(message:Post|Comment)
  WHERE message.creationDate < $maxDate
  RETURN message
  ORDER BY message.creationDate DESC, message.id
  LIMIT $limit
} END AS message
WITH message
ORDER BY message.creationDate DESC, message.id
LIMIT $limit
MATCH (message)-[:hasCreator]->(otherPerson:Person)
RETURN otherPerson.id, otherPerson.firstName, otherPerson.lastName,
       message.id, coalesce(message.content, message.imageFile, '') AS content, message.creationDate
ORDER BY message.creationDate DESC, message.id
