/** The send step: the one place where writes reach the driver. */
package dev.urva.mongo.internal.send;
