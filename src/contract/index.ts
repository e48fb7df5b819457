export type { Blueprint, Schemas } from 'optimal';
export { Contract } from './contract.js';
export { type StandardSchema, ValidationError } from './schema.js';
export { Validate, validate } from './validate.js';
