import { Column, Entity, PrimaryColumn } from 'typeorm';

@Entity()
export class Account {
  @PrimaryColumn() id!: string;
  @Column() balance!: number;
}

@Entity()
export class Author {
  @PrimaryColumn() id!: number;
  @Column() name!: string;
}

@Entity()
export class Post {
  @PrimaryColumn() id!: number;
  @Column() tenant!: string;
  @Column() authorId!: number;
}
