import { Field, Int, ObjectType, Parent, Query, ResolveField, Resolver } from '@nestjs/graphql';
import { Batch } from 'bedeck';
import { DataSource, In } from 'typeorm';
import { Author, Post } from './entities.js';

@ObjectType('Author')
class AuthorType {
  @Field() name!: string;
}

@ObjectType('Post')
class PostType {
  @Field(() => Int) id!: number;
}

@Resolver(() => PostType)
export class PostsResolver {
  constructor(private readonly db: DataSource) {}

  @Query(() => [PostType])
  posts(): Promise<Post[]> {
    return this.db.manager.find(Post, { order: { id: 'ASC' } });
  }

  @ResolveField(() => AuthorType, { nullable: true })
  async author(@Parent() post: Post): Promise<Author | undefined> {
    const [author] = await this.findAuthors([post.authorId]);
    return author;
  }

  @Batch({ by: (author) => author.id })
  private findAuthors(ids: number[]): Promise<Author[]> {
    return this.db.manager.findBy(Author, { id: In(ids) });
  }
}
