/** Works out how an update can be kept valid without a transaction. It sends nothing. */
package dev.urva.mongo.internal.guard;
