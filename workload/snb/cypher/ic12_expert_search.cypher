// IC 12: expert search.
MATCH (tagClass:TagClass {name: $tagClassName})
MATCH (tagClass)<-[:isSubclassOf*0..]-()<-[:hasType]-(tag:Tag)
WITH collect(tag) AS tagsOfClass
MATCH (:Person {id: $personId})-[:knows]-(friend:Person)<-[:hasCreator]-(comment:Comment)-[:replyOf]->(post:Post)
MATCH (post)-[:hasTag]->(tag:Tag)
WHERE tag IN tagsOfClass
WITH friend, collect(DISTINCT tag) AS tags, count(DISTINCT comment) AS replyCount
RETURN friend.id, friend.firstName, friend.lastName, [tag IN tags | tag.name] AS tagNames, replyCount
ORDER BY replyCount DESC, friend.id
LIMIT $limit
