// IC 7: recent likers.
MATCH (:Person {id: $personId})<-[:hasCreator]-(message:Post|Comment)<-[likes:likes]-(friend:Person)
WITH friend, max(likes.creationDate) AS likeDate, collect([likes.creationDate, message]) AS liked
ORDER BY likeDate DESC, friend.id
LIMIT $limit
UNWIND liked AS like
WITH friend, likeDate, like[1] AS message
WHERE like[0] = likeDate
WITH friend, max(likeDate) AS likeDate, min([message.id, message])[1] AS message
MATCH (person:Person {id: $personId})
RETURN friend.id, friend.firstName, friend.lastName, likeDate,
       message.id, coalesce(message.content, message.imageFile, '') AS content,
       toInteger(floor((likeDate.epochMillis - message.creationDate.epochMillis) / 60000.0)) AS minutesLatency,
       NOT EXISTS { (person)-[:knows]-(friend) } AS isNew
ORDER BY likeDate DESC, friend.id
