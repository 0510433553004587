// Loads composite-merged-fk. FILES(x) stands for reading the part files of that entity, and ROOTS for a file of
// each comment and the post at the top of its thread.
//
// Posts and comments share a table, since a pattern over one table is much quicker than over two. Times are epoch
// milliseconds, and a friendship is an edge in each direction. HAS_CREATOR repeats its message's time and id, so that
// the latest can be picked without a join.

// tables
CREATE NODE TABLE Place (id INT64 PRIMARY KEY, name STRING, url STRING, type STRING);
CREATE NODE TABLE Organisation (id INT64 PRIMARY KEY, name STRING, url STRING, type STRING);
CREATE NODE TABLE TagClass (id INT64 PRIMARY KEY, name STRING, url STRING);
CREATE NODE TABLE Tag (id INT64 PRIMARY KEY, name STRING, url STRING);
CREATE NODE TABLE Person (id INT64 PRIMARY KEY, created INT64, firstName STRING, lastName STRING, gender STRING,
                          birthday DATE, ip STRING, browser STRING, languages STRING[], emails STRING[]);
CREATE NODE TABLE Forum (id INT64 PRIMARY KEY, created INT64, title STRING);
CREATE NODE TABLE Message (id INT64 PRIMARY KEY, created INT64, isPost BOOLEAN, content STRING, imageFile STRING,
                           language STRING, length INT32, ip STRING, browser STRING);
CREATE REL TABLE PART_OF (FROM Place TO Place, MANY_ONE);
CREATE REL TABLE BASED_IN (FROM Organisation TO Place, MANY_ONE);
CREATE REL TABLE SUBCLASS_OF (FROM TagClass TO TagClass, MANY_ONE);
CREATE REL TABLE HAS_TYPE (FROM Tag TO TagClass, MANY_ONE);
CREATE REL TABLE LIVES_IN (FROM Person TO Place, MANY_ONE);
CREATE REL TABLE HAS_INTEREST (FROM Person TO Tag);
CREATE REL TABLE STUDY_AT (FROM Person TO Organisation, year INT64);
CREATE REL TABLE WORK_AT (FROM Person TO Organisation, year INT64);
CREATE REL TABLE KNOWS (FROM Person TO Person, created INT64);
CREATE REL TABLE LIKES (FROM Person TO Message, created INT64);
CREATE REL TABLE HAS_MODERATOR (FROM Forum TO Person, MANY_ONE);
CREATE REL TABLE HAS_MEMBER (FROM Forum TO Person, created INT64);
CREATE REL TABLE FORUM_TAG (FROM Forum TO Tag);
CREATE REL TABLE POSTED_IN (FROM Message TO Forum, MANY_ONE);
CREATE REL TABLE HAS_CREATOR (FROM Message TO Person, created INT64, message INT64, MANY_ONE);
CREATE REL TABLE SENT_FROM (FROM Message TO Place, MANY_ONE);
CREATE REL TABLE REPLY_OF (FROM Message TO Message, MANY_ONE);
CREATE REL TABLE POST_TAG (FROM Message TO Tag);
CREATE REL TABLE COMMENT_TAG (FROM Message TO Tag);

// rows
COPY Place FROM (FILES(Place) RETURN id, name, url, type);
COPY Organisation FROM (FILES(Organisation) RETURN id, name, url, type);
COPY TagClass FROM (FILES(TagClass) RETURN id, name, url);
COPY Tag FROM (FILES(Tag) RETURN id, name, url);
COPY Person FROM (FILES(Person) RETURN id, to_epoch_ms(creationDate), firstName, lastName, gender, birthday, locationIP,
                  browserUsed, string_split(language, ';'), string_split(email, ';'));
COPY Forum FROM (FILES(Forum) RETURN id, to_epoch_ms(creationDate), title);
COPY Message FROM (FILES(Post) RETURN id, to_epoch_ms(creationDate), true, content, imageFile, language, length,
                   locationIP, browserUsed);
COPY Message (id, created, isPost, content, length, ip, browser)
     FROM (FILES(Comment) RETURN id, to_epoch_ms(creationDate), false, content, length, locationIP, browserUsed);
COPY PART_OF FROM (FILES(Place) WHERE PartOfPlaceId IS NOT NULL RETURN id, PartOfPlaceId);
COPY BASED_IN FROM (FILES(Organisation) RETURN id, LocationPlaceId);
COPY SUBCLASS_OF FROM (FILES(TagClass) WHERE SubclassOfTagClassId IS NOT NULL RETURN id, SubclassOfTagClassId);
COPY HAS_TYPE FROM (FILES(Tag) RETURN id, TypeTagClassId);
COPY LIVES_IN FROM (FILES(Person) RETURN id, LocationCityId);
COPY HAS_INTEREST FROM (FILES(Person_hasInterest_Tag) RETURN PersonId, TagId);
COPY STUDY_AT FROM (FILES(Person_studyAt_University) RETURN PersonId, UniversityId, classYear);
COPY WORK_AT FROM (FILES(Person_workAt_Company) RETURN PersonId, CompanyId, workFrom);
COPY KNOWS FROM (FILES(Person_knows_Person) RETURN Person1Id AS a, Person2Id AS b, to_epoch_ms(creationDate) AS t
                 UNION ALL
                 FILES(Person_knows_Person) RETURN Person2Id AS a, Person1Id AS b, to_epoch_ms(creationDate) AS t);
COPY LIKES FROM (FILES(Person_likes_Post) RETURN PersonId, PostId AS m, to_epoch_ms(creationDate) AS t
                 UNION ALL
                 FILES(Person_likes_Comment) RETURN PersonId, CommentId AS m, to_epoch_ms(creationDate) AS t);
COPY HAS_MODERATOR FROM (FILES(Forum) WHERE ModeratorPersonId IS NOT NULL RETURN id, ModeratorPersonId);
COPY HAS_MEMBER FROM (FILES(Forum_hasMember_Person) RETURN ForumId, PersonId, to_epoch_ms(creationDate));
COPY FORUM_TAG FROM (FILES(Forum_hasTag_Tag) RETURN ForumId, TagId);
COPY POSTED_IN FROM (FILES(Post) RETURN id, ContainerForumId);
COPY HAS_CREATOR FROM (FILES(Post) RETURN id, CreatorPersonId, to_epoch_ms(creationDate) AS t, id AS m
                       UNION ALL
                       FILES(Comment) RETURN id, CreatorPersonId, to_epoch_ms(creationDate) AS t, id AS m);
COPY SENT_FROM FROM (FILES(Post) RETURN id, LocationCountryId
                     UNION ALL
                     FILES(Comment) RETURN id, LocationCountryId);
COPY REPLY_OF FROM (FILES(Comment) RETURN id, coalesce(ParentPostId, ParentCommentId));
COPY POST_TAG FROM (FILES(Post_hasTag_Tag) RETURN PostId, TagId);
COPY COMMENT_TAG FROM (FILES(Comment_hasTag_Tag) RETURN CommentId, TagId);
CHECKPOINT;

// precomputed
CREATE REL TABLE INTERACTS (FROM Person TO Person, weight INT64, score DOUBLE);
COPY INTERACTS FROM (
    MATCH (a:Person)<-[:HAS_CREATOR]-(:Message)-[:REPLY_OF]->(m:Message)-[:HAS_CREATOR]->(b:Person)
    WITH a.id AS x, b.id AS y, count(*) AS replies, sum(CASE WHEN m.isPost THEN 1.0 ELSE 0.5 END) AS score
    UNWIND [[x, y], [y, x]] AS pair
    WITH pair[1] AS x, pair[2] AS y, sum(replies) AS replies, sum(score) AS score
    MATCH (a:Person)-[:KNOWS]->(b:Person) WHERE a.id = x AND b.id = y
    WITH x, y, score, CAST(round(40 - sqrt(CAST(replies AS DOUBLE)), 0) AS INT64) AS weight
    RETURN x, y, CASE WHEN weight < 1 THEN 1 ELSE weight END, score);
CREATE REL TABLE SCORED (FROM Person TO Person, score DOUBLE);
COPY SCORED FROM (MATCH (a:Person)-[:KNOWS]->(b:Person) OPTIONAL MATCH (a)-[i:INTERACTS]->(b)
                  RETURN a.id, b.id, coalesce(i.score, 0.0));
CREATE REL TABLE CONTRIBUTES (FROM Person TO Forum, joined INT64, posts INT64);
COPY CONTRIBUTES FROM (
    MATCH (f:Forum)-[m:HAS_MEMBER]->(p:Person)
    OPTIONAL MATCH (p)<-[:HAS_CREATOR]-(post:Message)-[:POSTED_IN]->(f)
    RETURN p.id, f.id, m.created, count(post));
CREATE REL TABLE ANSWERS (FROM Message TO Person, created INT64, MANY_ONE);
COPY ANSWERS FROM (MATCH (c:Message)-[:REPLY_OF]->(:Message)-[:HAS_CREATOR]->(p:Person) RETURN c.id, p.id, c.created);
CREATE REL TABLE HAS_ROOT (FROM Message TO Message, MANY_ONE);
COPY HAS_ROOT FROM (ROOTS RETURN id, PostId
                    UNION ALL
                    MATCH (p:Message) WHERE p.isPost RETURN p.id AS id, p.id AS PostId);
CHECKPOINT;
