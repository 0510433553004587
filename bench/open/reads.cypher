// An open Gabbro database runs the statements of workload/snb/portable, and these. None uses anything precomputed.

// ic3
// It starts from the countries.
WITH $startDate + duration({days: $durationDays}) AS endDate
UNWIND [$countryXName, $countryYName] AS countryName
MATCH (country:Place {name: countryName})
MATCH (country)<-[:isLocatedIn]-(message:Post|Comment)
WHERE $startDate <= message.creationDate < endDate
MATCH (message)-[:hasCreator]->(otherPerson)
WITH otherPerson,
     count(CASE countryName WHEN $countryXName THEN 1 END) AS xCount,
     count(CASE countryName WHEN $countryYName THEN 1 END) AS yCount
WHERE xCount > 0 AND yCount > 0
MATCH (otherPerson)-[:isLocatedIn]->()-[:isPartOf]->(home)
WHERE NOT home.name IN [$countryXName, $countryYName]
MATCH (person:Person {id: $personId})
WHERE person <> otherPerson
MATCH shortestPath((person)-[:knows*..2]-(otherPerson))
RETURN otherPerson.id, otherPerson.firstName, otherPerson.lastName, xCount, yCount, xCount + yCount AS total
ORDER BY total DESC, otherPerson.id
LIMIT $limit;

// ic4
// Only the tags of the period are looked for in the earlier posts.
MATCH (person:Person {id: $personId})
WITH person, $startDate + duration({days: $durationDays}) AS endDate
MATCH (person)-[:knows]-()<-[:hasCreator]-(post:Post)
WHERE $startDate <= post.creationDate < endDate
MATCH (post)-[:hasTag]->(tag)
WITH tag, count(*) AS postCount
WITH collect(tag) AS tags, collect(postCount) AS postCounts
WITH tags, postCounts, COLLECT {
  MATCH (:Person {id: $personId})-[:knows]-()<-[:hasCreator]-(post:Post)
  WHERE post.creationDate < $startDate
  MATCH (post)-[:hasTag]->(tag)
  WHERE tag IN tags
  RETURN DISTINCT tag
} AS oldTags
UNWIND range(0, size(tags) - 1) AS i
WITH tags[i] AS tag, postCounts[i] AS postCount
WHERE NOT tag IN oldTags
RETURN tag.name, postCount
ORDER BY postCount DESC, tag.name
LIMIT $limit;

// ic7
// Each liker's latest likes are kept from the first pass.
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
ORDER BY likeDate DESC, friend.id;

// ic10
// The posts of common interest are found from the interests.
MATCH (person:Person {id: $personId})
WITH person, [(person)-[:knows]-(friend) | friend] AS friends, [(person)-[:hasInterest]->(tag) | tag] AS interests
CALL (person, friends) {
  MATCH (person)-[:knows*1..2]-(foaf)
  WITH DISTINCT foaf
  WITH foaf, foaf.birthday.month AS month
  WHERE (month = $month AND foaf.birthday.day >= 21 OR month = $month % 12 + 1 AND foaf.birthday.day < 22)
    AND foaf <> person AND NOT foaf IN friends
  RETURN collect(foaf) AS candidates
}
CALL (interests, candidates) {
  UNWIND interests AS tag
  MATCH (tag)<-[:hasTag]-(post:Post)-[:hasCreator]->(foaf)
  WHERE foaf IN candidates
  RETURN foaf, 2 * count(DISTINCT post) AS score
  UNION ALL
  UNWIND candidates AS foaf
  RETURN foaf, -COUNT { (foaf)<-[:hasCreator]-(:Post) } AS score
}
WITH foaf, sum(score) AS commonInterestScore
ORDER BY commonInterestScore DESC, foaf.id
LIMIT $limit
MATCH (foaf)-[:isLocatedIn]->(city)
RETURN foaf.id, foaf.firstName, foaf.lastName, commonInterestScore, foaf.gender, city.name
ORDER BY commonInterestScore DESC, foaf.id;

// ic13
MATCH (person1:Person {id: $person1Id}), (person2:Person {id: $person2Id}),
      path = shortestPath((person1)-[:knows*0..]-(person2))
RETURN coalesce(min(length(path)), -1) AS shortestPathLength;

// ic14v1
// The replies among all the persons on the paths are counted at once.
MATCH (person1:Person {id: $person1Id}), (person2:Person {id: $person2Id})
MATCH path = allShortestPaths((person1)-[:knows*0..]-(person2))
WITH collect(nodes(path)) AS paths
CALL (paths) {
  WITH COLLECT { UNWIND paths AS path UNWIND path AS person RETURN DISTINCT person } AS persons
  UNWIND persons AS a
  MATCH (a)<-[:hasCreator]-(reply:Comment)
  MATCH (reply)-[:replyOf]->(parent)
  MATCH (parent)-[:hasCreator]->(b)
  WHERE b IN persons AND b <> a
  RETURN a, b, sum(CASE WHEN parent:Post THEN 1.0 ELSE 0.5 END) AS weight, null AS ids
  UNION ALL
  UNWIND paths AS path
  WITH path, [person IN path | person.id] AS ids
  UNWIND range(0, size(path) - 1) AS i
  RETURN path[i] AS a, path[i + 1] AS b, 0.0 AS weight, ids
}
WITH CASE WHEN id(a) > id(b) THEN [b, a] ELSE [a, b] END AS pair, sum(weight) AS weight, collect(ids) AS paths
UNWIND paths AS personIdsInPath
RETURN personIdsInPath, sum(weight) AS pathWeight
ORDER BY pathWeight DESC, personIdsInPath;

// ic14v2
// It needs cheapestPath().
MATCH (person1:Person {id: $person1Id}), (person2:Person {id: $person2Id})
MATCH path = cheapestPath((person1)-[r:knows* COST head(COLLECT {
  WITH [startNode(r), endNode(r)] AS ends
  WITH COUNT {
    UNWIND ends AS author
    MATCH (author)<-[:hasCreator]-(reply:Comment)
    MATCH (reply)-[:replyOf]->(parent)
    MATCH (parent)-[:hasCreator]->(other)
    WHERE other IN ends AND other <> author
  } AS replies
  WHERE replies > 0
  RETURN CASE WHEN replies < 39 * 39 THEN round(40 - sqrt(replies)) ELSE 1 END
})]-(person2))
UNWIND relationships(path) AS friendship
WITH path, [startNode(friendship), endNode(friendship)] AS ends
WITH path, COUNT {
    UNWIND ends AS author
    MATCH (author)<-[:hasCreator]-(reply:Comment)
    MATCH (reply)-[:replyOf]->(parent)
    MATCH (parent)-[:hasCreator]->(other)
    WHERE other IN ends AND other <> author
  } AS replies
RETURN [person IN nodes(path) | person.id] AS personIdsInPath,
       sum(CASE WHEN replies < 39 * 39 THEN toInteger(round(40 - sqrt(replies))) ELSE 1 END) AS pathWeight;

// is4
// No post has a comment's id, so the first message that is found is the only one.
MATCH (message:Post|Comment {id: $messageId}) WITH message LIMIT 1
RETURN message.creationDate, coalesce(message.content, message.imageFile, '') AS content;

// is5
MATCH (message:Post|Comment {id: $messageId}) WITH message LIMIT 1
MATCH (message)-[:hasCreator]->(person)
RETURN person.id, person.firstName, person.lastName;

// is6
MATCH (message:Post|Comment {id: $messageId}) WITH message LIMIT 1
MATCH (message)-[:replyOf*0..]->()<-[:containerOf]-(forum)-[:hasModerator]->(moderator)
RETURN forum.id, forum.title, moderator.id, moderator.firstName, moderator.lastName;

// is7
MATCH (message:Post|Comment {id: $messageId}) WITH message LIMIT 1
MATCH (message)-[:hasCreator]->(messageAuthor)
MATCH (message)<-[:replyOf]-(comment)-[:hasCreator]->(author)
RETURN comment.id, coalesce(comment.content, '') AS content, comment.creationDate,
       author.id, author.firstName, author.lastName, EXISTS { MATCH (author)-[:knows]-(messageAuthor) } AS knows
ORDER BY comment.creationDate DESC, author.id, comment.id;
